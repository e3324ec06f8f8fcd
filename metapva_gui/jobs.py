"""The one way that work leaves the GUI thread.

Workers only write to their own Job, and the GUI thread polls. No Qt object or signal crosses
threads, so none can be destroyed on the wrong one or fire after the window has gone.
"""

import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from metapva_engine.progress import Cancelled, watching

R = TypeVar("R")

POLL_MILLISECONDS = 5
SECONDS_BETWEEN_PARTIALS = 0.3
MOST_THREADS = 8
# Qt lays out and paints what a slice has changed before it takes input, and that takes longer.
SLICE_SECONDS = 0.004
LONGEST_PAUSE_SECONDS = 0.1
# A poll that is this late shows that the GUI thread has its hands full.
OVERDUE_SECONDS = 0.02


class RightOfWay:
    """Workers pause while the window is busy. It needs the interpreter for thousands of small
    calls, and would wait for a worker before each.
    """

    def __init__(self) -> None:
        self.is_drawing = False
        self._free_at = time.monotonic()

    def note_poll(self) -> None:
        self._free_at = time.monotonic()

    def give_way(self) -> None:
        """Called by a worker. A window that stays busy holds it up only once."""
        while True:
            busy_for = time.monotonic() - self._free_at
            if busy_for > LONGEST_PAUSE_SECONDS or not (
                self.is_drawing or busy_for > OVERDUE_SECONDS
            ):
                return
            time.sleep(POLL_MILLISECONDS / 1000)


@dataclass(eq=False, kw_only=True)
class Job(Generic[R]):
    """`work` returns a result, or yields ever better ones. Callbacks run on the GUI thread.

    A job that is not `stoppable`, such as a save, finishes even when the app is quitting.
    """

    label: str
    work: Callable[[], R | Iterator[R]]
    on_result: Callable[[R], object]
    on_error: Callable[[Exception], object]
    on_partial: Callable[[R], object] | None = None
    on_stop: Callable[[], object] | None = None
    stoppable: bool = True

    fraction: float | None = field(default=None, init=False)
    cancelled: bool = field(default=False, init=False)
    right_of_way: RightOfWay | None = field(default=None, init=False)
    _latest: R | None = field(default=None, init=False)
    _delivered: R | None = field(default=None, init=False)
    _delivered_at: float = field(default=0.0, init=False)

    def run(self) -> R:
        with watching(self._hear_progress):
            self._hear_progress(None)
            outcome = self.work()
            if not isinstance(outcome, Iterator):
                return outcome
            for latest in outcome:
                self._latest = latest
                self._hear_progress(None)
            last: R = latest
            return last

    def deliver_partial(self, *, now: bool = False) -> None:
        latest = self._latest
        due = now or time.monotonic() - self._delivered_at > SECONDS_BETWEEN_PARTIALS
        if self.on_partial and due and latest is not None and latest is not self._delivered:
            self._delivered = latest
            self.on_partial(latest)
            self._delivered_at = time.monotonic()

    def _hear_progress(self, fraction: float | None) -> None:
        if self.right_of_way and not self.cancelled:
            self.right_of_way.give_way()
        if self.cancelled:
            raise Cancelled
        if fraction is not None:
            self.fraction = fraction


AnyJob = Job[Any]


class JobRunner(QObject):
    """Runs one job at a time for each key. The newest request cancels the one before."""

    activity_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(MOST_THREADS, thread_name_prefix="metapva-job")
        self._running: dict[Hashable, tuple[AnyJob, Future[object]]] = {}
        self._waiting: dict[Hashable, AnyJob] = {}
        self._drawings: dict[Hashable, Iterator[None]] = {}
        self._right_of_way = RightOfWay()
        self._closed = False
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def active_jobs(self) -> list[AnyJob]:
        running = [job for job, _ in self._running.values() if not job.cancelled]
        return [*running, *self._waiting.values()]

    @property
    def is_idle(self) -> bool:
        return not (self._running or self._waiting or self._drawings)

    def submit(self, key: Hashable, job: AnyJob) -> None:
        if self._closed:
            return
        self.cancel(key)
        self._waiting[key], job.right_of_way = job, self._right_of_way
        self._keep_polling()
        self._start_waiting()
        self.activity_changed.emit()

    def draw_in_slices(self, key: Hashable, steps: Iterator[None]) -> None:
        """Do work that needs the GUI thread, letting events through between its steps."""
        self._drawings[key], self._right_of_way.is_drawing = steps, True
        self._keep_polling()
        self._timer.setInterval(0)

    def cancel(self, key: Hashable) -> None:
        """Forget the job: none of its callbacks will be called."""
        self._waiting.pop(key, None)
        if key in self._running and self._running[key][0].stoppable:
            self._running[key][0].cancelled = True

    def stop(self, key: Hashable) -> None:
        """Cancel at the user's wish, keeping the best result so far."""
        running = [self._running[key][0]] if key in self._running else []
        job = self._waiting.get(key) or next((each for each in running if not each.cancelled), None)
        if job and job.stoppable:
            self.cancel(key)
            job.deliver_partial(now=True)
            if job.on_stop:
                job.on_stop()
            self.activity_changed.emit()

    def stop_all(self) -> None:
        for key in {*self._running, *self._waiting}:
            self.stop(key)

    def shut_down(self) -> None:
        """Cancel, then wait, so that no thread outlives the window."""
        self._closed = True
        self._timer.stop()
        self._drawings.clear()
        unfinished = [job for job in self._waiting.values() if not job.stoppable]
        for key in {*self._running, *self._waiting}:
            self.cancel(key)
        self._pool.shutdown()
        self._running.clear()
        for job in unfinished:
            # There is no window left to report to.
            with suppress(Exception):
                job.run()

    def _keep_polling(self) -> None:
        if not self._timer.isActive():
            self._right_of_way.note_poll()
            self._timer.start()

    def _start_waiting(self) -> None:
        for key in self._waiting.keys() - self._running.keys():
            job = self._waiting.pop(key)
            self._running[key] = job, self._pool.submit(job.run)

    def _draw_slice(self, key: Hashable) -> None:
        steps, began = self._drawings.pop(key), time.monotonic()
        for _ in steps:
            if time.monotonic() - began > SLICE_SECONDS:
                self._drawings.setdefault(key, steps)
                return

    def _poll(self) -> None:
        self._right_of_way.note_poll()
        if self._drawings:
            self._draw_slice(next(iter(self._drawings)))
            return
        if self._right_of_way.is_drawing:
            self._right_of_way.is_drawing = False
            self._timer.setInterval(POLL_MILLISECONDS)
        for key, entry in list(self._running.items()):
            job, future = entry
            # A callback can run a dialog, whose event loop polls again.
            if self._running.get(key) is not entry:
                continue
            if future.done():
                del self._running[key]
                self._start_waiting()
                # Or the job would seem to run on behind any question that its result raises.
                self.activity_changed.emit()
                _finish(job, future)
            elif not job.cancelled:
                job.deliver_partial()
            if self._drawings:
                break
        if self.is_idle:
            self._timer.stop()
        self.activity_changed.emit()


def _finish(job: AnyJob, future: Future[object]) -> None:
    if job.cancelled:
        return
    error = future.exception()
    if isinstance(error, Exception):
        job.on_error(error)
    else:
        job.on_result(future.result())
