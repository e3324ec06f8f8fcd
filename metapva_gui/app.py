"""Where the `metapva` command starts."""

import gc
import multiprocessing
from collections.abc import Iterator, Sequence
from contextlib import contextmanager


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    with _no_collecting():
        from metapva_gui.command import run

        return run(argv)


@contextmanager
def _no_collecting() -> Iterator[None]:
    """Collecting cycles takes a tenth of the start. The window then collects them by itself."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
