"""Starting Qt and the window, with the process set up to stay responsive."""

import gc
import logging
import sys
from contextlib import suppress
from importlib import import_module
from logging.handlers import RotatingFileHandler
from pathlib import Path
from threading import Thread

from PySide6.QtCore import QEvent, QObject, QSettings, QStandardPaths, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from metapva_gui.failures import log
from metapva_gui.window import MainWindow

# Painting takes the interpreter lock thousands of times, and waits this long for a busy worker.
SWITCH_SECONDS = 0.0002
TITLE_BAR_ROOM = 60
COLLECT_MILLISECONDS, PRELOAD_MILLISECONDS = 1000, 200
YOUNG_COLLECTIONS_PER_FULL = 30


def run_window(file: Path | None) -> int:
    app = QApplication(sys.argv[:1])
    app.setApplicationName("MetaPVA")
    app.setOrganizationName("MetaPVA")
    app.setDesktopFileName("metapva")
    app.setStyle("Fusion")
    location = QStandardPaths.StandardLocation.AppLocalDataLocation
    folder = Path(QStandardPaths.writableLocation(location))
    _log_to(folder)
    tune_process(app)
    window = MainWindow(QSettings(), folder / "recovery")
    sys.excepthook = lambda _kind, error, _trace: window.workspace.report_failure(error)
    # On a small screen the title bar would push the bottom of the window out of sight.
    if window.screen().availableSize().height() < window.height() + TITLE_BAR_ROOM:
        window.showMaximized()
    else:
        window.show()
    if sys.platform == "darwin":
        app.installEventFilter(_FinderOpener(window))
    if file:
        window.files.open(file)
    return app.exec()


def tune_process(parent: QObject) -> None:
    sys.setswitchinterval(SWITCH_SECONDS)
    # numpy's and scipy's own thread pools would fight with our workers.
    threadpool_limits(1)
    _Collector(parent)
    QTimer.singleShot(PRELOAD_MILLISECONDS, parent, lambda: Thread(target=_preload).start())


def _preload() -> None:
    """An import cannot give way to painting as a job does, so it is done on the start screen."""
    for name in ("scipy.linalg", "scipy.sparse.csgraph", "scipy.optimize"):
        import_module(name)
    gc.freeze()


class _FinderOpener(QObject):
    """macOS hands over a double-clicked file as an event, not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._files = window.files

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._files.open(Path(event.file()))
        return False


class _Collector(QTimer):
    """Collects cycles on the GUI thread only; left alone, Python frees widgets on any thread."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=COLLECT_MILLISECONDS)
        self._rounds = 0
        gc.disable()
        # Imported modules last for good, and walking them is most of a full collection.
        gc.freeze()
        self.timeout.connect(self._collect)
        self.start()

    def _collect(self) -> None:
        self._rounds += 1
        gc.collect(1 if self._rounds % YOUNG_COLLECTIONS_PER_FULL else 2)


def _log_to(folder: Path) -> None:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            folder / "metapva.log", maxBytes=2**20, backupCount=1, encoding="utf-8", delay=True
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        log.addHandler(handler)
