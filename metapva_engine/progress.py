"""Progress and cancellation for long computations.

Loops call `report_progress`; whoever runs them listens with `watching`. A computation with
results worth showing on the way is a generator instead, each item better than the last.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar, overload

T = TypeVar("T")
# For a table that fills in row by row.
SECONDS_BETWEEN_VIEWS = 0.4
Listener = Callable[[float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class Cancelled(BaseException):
    """Raised by a listener to stop the work. Not an Exception, so no handler swallows it."""


def report_progress(fraction: float | None = None) -> None:
    """Say how much is done, if known. This is also where the work can be cancelled."""
    if listener := _listener.get():
        listener(fraction)


@contextmanager
def watching(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@overload
def final_result(outcome: Iterator[T]) -> T: ...
@overload
def final_result(outcome: T) -> T: ...
def final_result(outcome: T | Iterator[T]) -> T:
    """Run a generator of improving results to its end. A plain result passes through."""
    return deque(outcome, maxlen=1)[0] if isinstance(outcome, Iterator) else outcome
