"""The preview, which follows the project while it is in sight, and the buttons that save."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from metapva_engine import phrases
from metapva_engine.notices import Notice
from metapva_engine.project.project import Project
from metapva_engine.report.record import report_title
from metapva_gui.failures import failure_notice
from metapva_gui.jobs import Job
from metapva_gui.pages.report.plan import Plan
from metapva_gui.pages.report.sheets import SheetView
from metapva_gui.report.files import REPORT_KINDS
from metapva_gui.report.jobs import Preview, ReportJobs
from metapva_gui.report.section import Section
from metapva_gui.widgets.activity import ProgressBar
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.notices import NoticeList
from metapva_gui.widgets.veil import Veil
from metapva_gui.workspace import Workspace

LEAST_HEIGHT = 320
SAVES = {
    ".docx": ("Save Word…", "To edit or paste into a review: real headings, tables and captions."),
    ".pdf": ("Save PDF…", "The pages below, for printing or sending."),
    ".html": ("Save HTML…", "The same report as one file for a web browser. It needs no network."),
    ".xlsx": ("Save workbook…", "Every result table, ticked or not, with its numbers in full."),
}


class PreviewCard(Card[Plan]):
    def __init__(self, workspace: Workspace, sections: Sequence[Section]) -> None:
        super().__init__(workspace)
        self._jobs = ReportJobs(workspace, sections)
        self._asked: Project | None = None
        self._job: Job[Preview] | None = None
        self._status = label(role="muted", wrap=False)
        self._progress = ProgressBar()
        self._stop = button("Stop", partial(workspace.runner.stop, self))
        self._resume = button("Resume", self._start)
        self._notices = NoticeList(workspace, 1)
        self._view = SheetView(workspace.appearance)
        self._veil = Veil(self._view, workspace.appearance)
        bar = filled(QHBoxLayout())
        for suffix, (text, tip) in SAVES.items():
            save = button(text, partial(self._save, suffix), "primary" * (suffix == ".docx"))
            save.setToolTip(tooltip(tip))
            bar.addWidget(save)
        bar.addStretch()
        filled(bar, self._status, self._progress, self._stop, self._resume)
        filled(QVBoxLayout(self), bar, self._notices, margin=8).addWidget(self._view, 1)
        self.setMinimumHeight(LEAST_HEIGHT)
        workspace.runner.activity_changed.connect(self._show_progress)
        workspace.document.replaced.connect(self._clear)

    def show_result(self, result: Plan) -> None:
        self._follow()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        if self._job:
            self.workspace.runner.cancel(self)
            self._job = self._asked = None

    def _follow(self) -> None:
        if self._asked != self.workspace.project:
            self._start()

    def _start(self) -> None:
        self._asked = self.workspace.project
        job = Job(
            label="Making the preview",
            work=self._jobs.preview_work(),
            on_result=self._show_pages,
            on_error=self._show_failure,
            on_stop=partial(self._show_state, "Stopped, so the preview is out of date.", None),
        )
        self._show_state("Working…", job)
        self.workspace.runner.submit(self, job)

    def _show_pages(self, preview: Preview) -> None:
        sheets, missing = preview
        self._view.show_sheets(sheets)
        self._notices.show_notices([Notice(text) for text in missing])
        self._show_state(phrases.counted(len(sheets), "page"), None, is_current=True)

    def _show_failure(self, error: Exception) -> None:
        self._view.show_sheets(())
        self._notices.show_notices([failure_notice(error)])
        self._show_state("", None, is_current=True)

    def _show_state(self, text: str, job: Job[Preview] | None, *, is_current: bool = False) -> None:
        self._job = job
        self._status.setText(text)
        self._progress.setVisible(job is not None)
        self._stop.setVisible(job is not None)
        self._resume.setVisible(job is None and not is_current)
        self._veil.set_dimmed(not is_current)

    def _show_progress(self) -> None:
        if self._job:
            self._progress.show_fraction(self._job.fraction)

    def _clear(self) -> None:
        self.workspace.runner.cancel(self)
        self._job = self._asked = None
        self._view.show_sheets(())
        self._notices.show_notices(())

    def _save(self, suffix: str) -> None:
        # The plain title could be the name of the workbook that the counts came from.
        name = f"{report_title(self.workspace.project)[:70]} report"
        if path := self.workspace.ask_file_to_save("Save", name, {suffix: REPORT_KINDS[suffix]}):
            self._jobs.save(path)
