"""Many units in turn, or on every core when there are enough to repay starting the workers."""

import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, wait
from dataclasses import dataclass
from typing import TypeVar

from threadpoolctl import threadpool_limits

from metapva_engine.analyses.status.subjects import Subject
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project

T = TypeVar("T")

FEWEST_FOR_WORKERS, WHILE_WORKERS_START = 60, 8
PATIENCE_SECONDS = 0.02


@dataclass(frozen=True)
class Skipped:
    """A unit that cannot be assessed, and why."""

    name: str
    reason: str


def each_answer(
    answer: Callable[[str, Project], T], subjects: Sequence[Subject], workers: int
) -> Iterator[T | Skipped]:
    """In the subjects' order. The answers do not depend on the number of workers."""
    if workers < 2 or len(subjects) < FEWEST_FOR_WORKERS:
        for index, subject in enumerate(subjects):
            report_progress(index / len(subjects))
            yield _attempt(answer, subject)
        return
    # Threads would queue for the interpreter, and a fork is not safe beside Qt.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _prepare_worker)
    try:
        here, rest = subjects[:WHILE_WORKERS_START], subjects[WHILE_WORKERS_START:]
        futures: list[Future[T | Skipped]] = [pool.submit(_attempt, answer, x) for x in rest]
        yield from (_attempt(answer, subject) for subject in here)
        for index, future in enumerate(futures, len(here)):
            while not wait([future], PATIENCE_SECONDS).done:
                report_progress(index / len(subjects))
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _prepare_worker() -> None:
    threadpool_limits(1)


def _attempt(answer: Callable[[str, Project], T], subject: Subject) -> T | Skipped:
    try:
        return answer(subject.name, subject.project)
    except InputError as error:
        return Skipped(subject.name, str(error))
