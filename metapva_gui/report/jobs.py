"""Making reports while the window stays alive."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from metapva_engine.notices import Notice
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_gui.jobs import Job
from metapva_gui.report.compose import compose
from metapva_gui.report.figures import Illustration, Order, draw_in_steps
from metapva_gui.report.files import ReportFile, make_file
from metapva_gui.report.layout import Sheet, lay_out
from metapva_gui.report.results import Results
from metapva_gui.report.section import Section
from metapva_gui.workspace import Workspace

PATIENCE_SECONDS = 0.02
KEPT_DRAWINGS = 120

Preview = tuple[list[Sheet], tuple[str, ...]]


class ReportJobs(QObject):
    """Reports are made on a worker, which waits while the GUI thread draws each plot for it."""

    def __init__(self, workspace: Workspace, sections: Sequence[Section]) -> None:
        super().__init__(workspace)
        self._workspace, self._sections = workspace, sections
        self._orders: deque[tuple[Order, Future[Illustration]]] = deque()
        self._forget()
        workspace.document.replaced.connect(self._forget)
        # This fires at every poll of the workers.
        workspace.runner.activity_changed.connect(self._draw_next)

    def preview_work(self) -> Callable[[], Preview]:
        """Work for a job, which gives the pages and what is missing from them."""
        project, results = self._snapshot()

        def work() -> Preview:
            report = compose(project, self._sections, results, self._draw)
            return lay_out(report, project.report.paper), report.missing

        return work

    def save(self, path: Path) -> None:
        project, results = self._snapshot()
        job = Job(
            label=f"Making {path.name}",
            work=partial(
                make_file, project, self._sections, path.suffix.lower(), results, self._draw
            ),
            on_result=partial(self._write, path),
            on_error=self._workspace.report_failure,
            on_stop=partial(self._announce, Notice(f"Stopped: “{path.name}” was not saved.")),
        )
        self._workspace.runner.submit((self, path), job)

    def _snapshot(self) -> tuple[Project, Results]:
        """The project as it stands, with the complete results that the pages have for it."""
        project = self._workspace.project
        for analysis in {section.analysis for section in self._sections}:
            held = self._workspace.computation(analysis)
            is_complete = held.result is not None and not (held.job or held.is_stopped)
            if is_complete and held.is_current and self._results.find(analysis, project) is None:
                self._results.keep(analysis, project, held.result)
        return project, self._results

    def _write(self, path: Path, file: ReportFile) -> None:
        if file.missing:
            self._announce(Notice(f"“{path.name}” lacks some sections.", details=file.missing))
        self._workspace.export(path, lambda: file.content)

    def _announce(self, notice: Notice) -> None:
        self._workspace.announced.emit(notice)

    def _forget(self) -> None:
        self._results = Results()
        self._drawn: tuple[tuple[Order, Illustration], ...] = ()

    def _draw(self, order: Order) -> Illustration:
        """Called on the worker."""
        for known, drawing in self._drawn:
            same = (known.plot, known.is_wide) == (order.plot, order.is_wide)
            if same and known.result is order.result and known.geography == order.geography:
                return drawing
        future: Future[Illustration] = Future()
        self._orders.append((order, future))
        try:
            while not wait([future], PATIENCE_SECONDS).done:
                report_progress()
            return future.result()
        finally:
            future.cancel()

    def _draw_next(self) -> None:
        if self._orders:
            order, future = self._orders.popleft()
            if future.set_running_or_notify_cancel():
                self._workspace.runner.draw_in_slices(future, self._drawing(order, future))

    def _drawing(self, order: Order, future: Future[Illustration]) -> Iterator[None]:
        try:
            for drawing in draw_in_steps(order):
                if drawing:
                    self._drawn = ((order, drawing), *self._drawn[:KEPT_DRAWINGS])
                    future.set_result(drawing)
                yield
        except Exception as error:
            future.set_exception(error)
