"""Progress and Stop: for all jobs in the status bar, and for one long job above its results."""

from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QStatusBar, QToolButton, QWidget

from metapva_gui.computation import Computation
from metapva_gui.widgets.basics import button, filled, label
from metapva_gui.workspace import Workspace

STEPS = 200
MESSAGE_MILLISECONDS = 4000
# Jobs shorter than this would only make the controls flicker.
PATIENCE_MILLISECONDS = 300


class ProgressBar(QProgressBar):
    def __init__(self) -> None:
        super().__init__(textVisible=False)
        self.setFixedWidth(160)
        self.hide()

    def show_fraction(self, fraction: float | None) -> None:
        self.setMaximum(0 if fraction is None else STEPS)
        self.setValue(round((fraction or 0) * STEPS))


class ActivityBar(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._runner = workspace.runner
        self._status = label("Ready", "muted", wrap=False)
        self._status.setIndent(6)
        self._progress = ProgressBar()
        self._stop = QToolButton()
        self._stop.setText("Stop")
        self._stop.clicked.connect(self._runner.stop_all)
        self.addWidget(self._status)
        self.addPermanentWidget(self._progress)
        self.addPermanentWidget(self._stop)
        self.setFixedHeight(self._stop.sizeHint().height() + 4)
        self._stop.hide()
        self._patience = QTimer(self, singleShot=True, interval=PATIENCE_MILLISECONDS)
        self._patience.timeout.connect(self._progress.show)
        self._runner.activity_changed.connect(self._refresh)
        workspace.status_reported.connect(self._flash)

    def _flash(self, message: str) -> None:
        self.showMessage(message, MESSAGE_MILLISECONDS)

    def _refresh(self) -> None:
        jobs = [job for job in self._runner.active_jobs if job.label]
        self._status.setText(f"{jobs[0].label}…" if jobs else "Ready")
        if not jobs:
            self._patience.stop()
            self._progress.hide()
        elif self._progress.isVisible():
            self._progress.show_fraction(jobs[0].fraction)
        elif not self._patience.isActive():
            self._patience.start()
        self._stop.setVisible(self._progress.isVisible() and any(job.stoppable for job in jobs))


class RunBar(QWidget):
    """Run, Stop and progress. An analysis that runs by itself shows this only once stopped."""

    def __init__(self, computation: Computation[Any], workspace: Workspace) -> None:
        super().__init__()
        self._computation = computation
        self._run = button(computation.analysis.run_label or "Resume", computation.run, "primary")
        self._stop = button("Stop", computation.stop)
        self._progress = ProgressBar()
        self._status = label(role="muted")
        parts = (self._run, self._stop, self._progress)
        filled(QHBoxLayout(self), *parts).addWidget(self._status, 1)
        workspace.runner.activity_changed.connect(self._show_progress)

    def refresh(self) -> None:
        computation = self._computation
        running = computation.job is not None
        self.setVisible(bool(computation.analysis.run_label) or computation.is_stopped)
        usable, spent = (self._stop, self._run) if running else (self._run, self._stop)
        usable.setEnabled(True)
        # Or the focus would jump to an option, where a stray key would change it.
        if spent.hasFocus():
            usable.setFocus()
        spent.setEnabled(False)
        self._progress.setVisible(running)
        self._status.setText("" if running else self._describe())

    def _describe(self) -> str:
        computation = self._computation
        if computation.result is not None and not computation.is_current:
            return "The settings have changed since these results. Run again to update them."
        if computation.is_stopped:
            return "Stopped." if computation.result is None else "Stopped early: partial results."
        return ""

    def _show_progress(self) -> None:
        if self._computation.job:
            self._progress.show_fraction(self._computation.job.fraction)
