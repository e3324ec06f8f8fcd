"""The import dialog: the choices, the raw sheet, and a live preview of what will be read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from metapva_engine import phrases
from metapva_engine.findings import Table
from metapva_engine.importing import Imported, ImportOptions, Question, Sheet
from metapva_engine.importing.preview import Use, counts_by_site, information_by_site, with_use
from metapva_engine.importing.reader import Attempt
from metapva_engine.importing.roles import SITE_ROLES
from metapva_engine.notices import InputError, Notice
from metapva_gui.failures import failure_notice
from metapva_gui.importing import row_filter
from metapva_gui.importing.choices import ImportChoices
from metapva_gui.importing.sheet_view import USE_NAMES, SheetView
from metapva_gui.jobs import Job
from metapva_gui.widgets.basics import button, clear, filled, label, scrolling, tooltip
from metapva_gui.widgets.controls import combo_box, prepare_field
from metapva_gui.widgets.notices import NoticeBar, NoticeList
from metapva_gui.widgets.table import TableView
from metapva_gui.workspace import Workspace

SIZE = QSize(1300, 680)
PREVIEW_WIDTH = 350
NOTICES_AT_FIRST = 12
JOB_KEY = "import preview"
_SITE_TABLE_USES: tuple[Use, ...] = ("site", *SITE_ROLES, "unused", "guess")


@dataclass(frozen=True, kw_only=True)
class Task:
    """`attempt` runs on a worker, with the sheet if it need not be read again."""

    title: str
    options: ImportOptions
    attempt: Callable[[ImportOptions, Sheet | None], Attempt]
    accept: Callable[[Imported], object]
    for_counts: bool = True


class ImportDialog(QDialog):
    def __init__(self, workspace: Workspace, task: Task, first: Attempt | None = None) -> None:
        super().__init__(workspace.window)
        self._workspace, self._task = workspace, task
        self._attempt = first or Attempt(task.options)
        self._is_current = False
        self._choices = ImportChoices(workspace, task.options, for_counts=task.for_counts)
        self._sheet = SheetView(workspace.appearance.theme)
        self._uses = list(USE_NAMES if task.for_counts else _SITE_TABLE_USES)
        self._use, self._selection = combo_box(), label(wrap=False)
        self._headline = label(role="sentence")
        self._question = filled(QVBoxLayout(), gap=4)
        self._notices = NoticeList(workspace, NOTICES_AT_FIRST)
        self._sites = TableView()
        self._import = button("Import", self.accept, "primary")
        self.setWindowTitle(task.title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._lay_out()
        self.resize(SIZE.boundedTo(workspace.window.size() - QSize(30, 50)))
        self._choices.changed.connect(self._read)
        self._sheet.choice_changed.connect(self._show_selection)
        self._use.activated.connect(self._put_to_use)
        self.open()
        self._choices.show_attempt(self._attempt)
        self._show_selection()
        self._read(task.options, first)

    def accept(self) -> None:
        if self._is_current and (imported := self._attempt.imported):
            super().accept()
            self._task.accept(imported)

    def done(self, result: int) -> None:
        for key in (JOB_KEY, row_filter.JOB_KEY):
            self._workspace.runner.cancel(key)
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter ends typing in a field, and must not also import before the preview is seen.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        tip = "Click a column in the sheet, or several with Ctrl, Shift or the space bar."
        prepare_field(self._use, "Selected columns hold", tip)
        self._use.addItems([USE_NAMES[use] for use in self._uses])
        self._use.setPlaceholderText("Choose…")
        self._use.setFixedWidth(190)
        above = filled(QHBoxLayout(), self._selection, self._use)
        above.addStretch()
        messages = QWidget()
        filled(QVBoxLayout(messages), self._question, self._notices, gap=4).addStretch()
        preview = QWidget()
        preview.setFixedWidth(PREVIEW_WIDTH)
        column = filled(QVBoxLayout(preview), self._headline)
        column.addWidget(scrolling(messages), 3)
        column.addWidget(self._sites, 2)
        column.addLayout(filled(QHBoxLayout(), button("Cancel", self.reject), self._import))
        choices = scrolling(self._choices)
        choices.setFixedWidth(self._choices.width() + 16)
        middle = filled(QVBoxLayout(), above, self._sheet)
        filled(QHBoxLayout(self), choices, middle, preview, margin=12).setStretch(1, 1)

    def _read(self, options: ImportOptions, ready: Attempt | None = None) -> None:
        self._is_current = False
        self._import.setEnabled(False)
        self._headline.setText("Reading…")
        job: Job[tuple[Attempt, Table | None]] = Job(
            label="Reading",
            work=partial(_preview, self._task, options, self._attempt.sheet_for(options), ready),
            on_result=lambda result: self._show(*result),
            on_error=partial(self._fail, options),
            on_stop=self.reject,
        )
        self._workspace.runner.submit(JOB_KEY, job)

    def _fail(self, options: ImportOptions, error: Exception) -> None:
        problem = InputError(failure_notice(error).text)
        self._show(Attempt(options, self._attempt.sheet_for(options), problem=problem), None)

    def _show(self, attempt: Attempt, sites: Table | None) -> None:
        self._attempt, self._is_current = attempt, True
        self._choices.show_attempt(attempt)
        self._sheet.show_attempt(attempt)
        self._show_selection()
        asks = isinstance(attempt.problem, Question)
        self._headline.setText(
            attempt.description or ("One thing to settle" if asks else "Not readable yet")
        )
        self._show_problem(attempt)
        self._notices.show_notices([n for n in attempt.notices if n.text != str(attempt.problem)])
        self._sites.hide()
        if sites:
            self._sites.show_table(sites)
            self._sites.show()
        self._import.setEnabled(attempt.imported is not None)

    def _show_problem(self, attempt: Attempt) -> None:
        clear(self._question)
        if (problem := attempt.problem) is None:
            return
        notice = Notice(str(problem), "warning" if isinstance(problem, Question) else "error")
        self._question.addWidget(NoticeBar(notice, self._workspace))
        for answer in problem.answers if isinstance(problem, Question) else ():
            choice = button(answer.label, partial(self._choices.adopt, answer.options), "choice")
            choice.setToolTip(tooltip(answer.label))
            choice.setMaximumWidth(PREVIEW_WIDTH - 20)
            self._question.addWidget(choice)

    def _show_selection(self) -> None:
        count = len(self._sheet.chosen_columns)
        chosen = f"{phrases.counted(count, 'selected column holds', 'selected columns hold')}"
        self._selection.setText(chosen if count else "Click a column to say what it holds")
        self._use.setEnabled(count > 0)
        self._use.setCurrentIndex(-1)

    def _put_to_use(self, row: int) -> None:
        if self._is_current:
            self._choices.adopt(
                with_use(self._attempt, self._sheet.chosen_columns, self._uses[row])
            )


def _preview(
    task: Task, options: ImportOptions, sheet: Sheet | None, ready: Attempt | None
) -> tuple[Attempt, Table | None]:
    attempt = ready or task.attempt(options, sheet)
    tabulate = counts_by_site if task.for_counts else information_by_site
    return attempt, tabulate(attempt.imported.table) if attempt.imported else None
