"""Numbered pieces of work on several threads, with progress and cancellation."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from metapva_engine.progress import Cancelled, report_progress, watching

T = TypeVar("T")

MOST_THREADS = 64
MOST_USUAL_THREADS = 8
SECONDS_BETWEEN_REPORTS = 0.02


def usual_threads() -> int:
    return min(os.cpu_count() or 1, MOST_USUAL_THREADS)


def map_in_threads(work: Callable[[int], T], numbers: range, threads: int) -> list[T]:
    """The results in order. No thread outlives the call, even when it is cancelled."""
    if threads == 1 or len(numbers) == 1:
        return [work(number) for number in numbers]
    leaving = threading.Event()

    def stop_if_leaving(_: float | None) -> None:
        if leaving.is_set():
            raise Cancelled

    def watched(number: int) -> T:
        with watching(stop_if_leaving):
            report_progress()
            return work(number)

    with ThreadPoolExecutor(threads, thread_name_prefix="metapva-replicates") as pool:
        try:
            futures = [pool.submit(watched, number) for number in numbers]
            while wait(futures, SECONDS_BETWEEN_REPORTS).not_done:
                report_progress()
        finally:
            leaving.set()
    return [future.result() for future in futures]
