"""Measuring time and memory."""

import time
import tracemalloc


def best_seconds(*works, repeats=3, clock=time.process_time):
    """The least time of each work. They take turns, so a busy spell slows all alike."""
    best = [float("inf")] * len(works)
    for _ in range(repeats):
        for index, work in enumerate(works):
            start = clock()
            work()
            best[index] = min(best[index], clock() - start)
    return best


def peak_megabytes(work):
    """The most that the work allocates at once, numpy's arrays included."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()
