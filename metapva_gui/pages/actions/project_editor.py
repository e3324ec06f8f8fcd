"""The card in which projects are typed, pasted and imported."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QWidget,
)

from metapva_engine import phrases
from metapva_engine.analyses.actions.budget import listed_table
from metapva_engine.analyses.actions.project_list import (
    ProjectList,
    parse_fixed,
    parse_gain,
    pasted_project_list,
    read_project_list,
)
from metapva_engine.importing.money import money_text, typed_money
from metapva_engine.model.payoff import other_rates
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_engine.risk.action_options import ActionOptions, unused_name
from metapva_engine.risk.funding_options import Candidate, Fixed
from metapva_gui.importing.choices import TABLE_FILES
from metapva_gui.jobs import Job
from metapva_gui.pages.actions.editors import EditorCard, name_field
from metapva_gui.pages.page import TableOf
from metapva_gui.widgets.basics import button, tooltip
from metapva_gui.widgets.one_notice import as_one
from metapva_gui.widgets.record_editor import Field, RecordEditor
from metapva_gui.widgets.table import Index
from metapva_gui.workspace import Workspace

NEXT_FIXING: dict[Fixed, Fixed] = {"free": "in", "in": "out", "out": "free"}
FIXING_NAMES: dict[Fixed, str] = {"free": "free", "in": "IN", "out": "OUT"}
WHERE, NARROWEST = 1, 30


def _text_field(title: str, tip: str, setting: str) -> Field[Candidate]:
    def put(project: Candidate, text: str) -> Candidate:
        changes: dict[str, Any] = {setting: text.strip()}
        return replace(project, **changes)

    return Field(title, tip, lambda project: getattr(project, setting), put)


def _gain_field(title: str, tip: str, setting: str) -> Field[Candidate]:
    def put(project: Candidate, text: str) -> Candidate:
        changes: dict[str, Any] = {setting: parse_gain(text)}
        return replace(project, **changes)

    def get(project: Candidate) -> str:
        return "" if (gain := getattr(project, setting)) is None else phrases.percent(gain)

    return Field(title, tip, get, put)


FIXING = Field[Candidate](
    "Fix",
    "Click to fix a project in, whatever it gains; again to fix it out; and again to free it.",
    lambda project: FIXING_NAMES[project.fixed],
    lambda project, text: replace(project, fixed=parse_fixed(text)),
)
RATE = _text_field("Rate", "What it raises, such as “Adult survival”. Blank is growth.", "rate")


class _Offering(QStyledItemDelegate):
    """A cell that takes any text, and lists the names that are known."""

    names: tuple[str, ...] = ()

    def createEditor(self, parent: QWidget, *_: Any) -> QWidget:
        box = QComboBox(parent, editable=True, maxVisibleItems=20)
        box.addItems(self.names)
        # Completing as one types would turn “Creek 1” into “Creek 12”.
        box.setCompleter(None)  # type: ignore[arg-type]
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + NARROWEST)
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        super().setEditorData(editor, index)
        for line in editor.findChildren(QLineEdit):
            line.selectAll()


class ProjectsCard(EditorCard):
    printed = (TableOf(listed_table),)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        # The sign of a price that was just typed, which belongs to the whole list.
        self._currency = ""
        self._fields = [
            name_field("What the project is called."),
            _text_field("Where", "Patches or groups, with “;” between them, or “All”.", "where"),
            Field("Price", "Such as $250,000, 250k or 1.2M.", self._price_text, self._priced),
            _gain_field("Gain", "2% multiplies yearly growth there by 1.02, for good.", "gain"),
            _gain_field("Low", "The least gain that you would expect. Optional.", "low"),
            _gain_field("High", "The most gain that you would expect. Optional.", "high"),
            FIXING,
            RATE,
        ]
        self._editor = RecordEditor(
            workspace,
            "project",
            self._fields,
            get=lambda p: p.actions.funding.projects,
            put=self._listing,
            new=_new_project,
        )
        view, paste_tip = self._editor.view, "Copy columns of name, patch, price and gain first."
        view.verticalHeader().show()
        view.horizontalHeader().setMinimumSectionSize(NARROWEST)
        for column in (0, WHERE):
            view.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        self._places, self._rates = _Offering(view), _Offering(view)
        view.setItemDelegateForColumn(WHERE, self._places)
        view.setItemDelegateForColumn(self._fields.index(RATE), self._rates)
        view.setWordWrap(False)
        view.clicked.connect(self._fix)
        for place, (text, tip, act) in enumerate(
            (("Paste", paste_tip, self._paste), ("Import…", "From a table.", self._import)), 1
        ):
            self._editor.buttons.insertWidget(place, starter := button(text, act))
            starter.setToolTip(tooltip(tip))
        shortcut = QShortcut(QKeySequence.StandardKey.Paste, view)
        shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        shortcut.activated.connect(self._paste)
        self.lay_out("Projects: type them, or click patches on the map", self._editor)
        workspace.document.changed.connect(self._refresh)

    def show_result(self, result: Any) -> None:
        if model := result.model:
            self._places.names = ("All", *model.patches.members, *model.patches.names)
            self._rates.names = ("", *other_rates(model))
        self._refresh()

    def _refresh(self) -> None:
        project = self.workspace.project
        funding = project.actions.funding
        self.setVisible(funding.spent_on == "projects")
        has_rates = bool(project.model and other_rates(project.model))
        has_rates |= any(each.rate for each in funding.projects)
        self._editor.view.setColumnHidden(self._fields.index(RATE), not has_rates)

    def _price_text(self, project: Candidate) -> str:
        if project.price is None:
            return project.unread_price
        return money_text(project.price, self.workspace.project.actions.funding.currency)

    def _priced(self, project: Candidate, text: str) -> Candidate:
        money = typed_money(text)
        self._currency = money.currency if money else ""
        return replace(project, price=money.amount if money else None, unread_price="")

    def _listing(self, project: Project, projects: tuple[Candidate, ...]) -> ActionOptions:
        currency, self._currency = self._currency, ""
        funding = project.actions.funding.in_currency(currency)
        return replace(project.actions, funding=replace(funding, projects=projects))

    def _fix(self, index: QModelIndex) -> None:
        if self._fields[index.column()] is FIXING:
            fixed = self.workspace.project.actions.funding.projects[index.row()].fixed
            self._editor.model.setData(index, NEXT_FIXING[fixed])

    def _paste(self) -> None:
        self._read("Pasting", partial(pasted_project_list, QApplication.clipboard().text()))

    def _import(self) -> None:
        if path := self.workspace.ask_file_to_open("Import projects", TABLE_FILES):
            self._read(f"Reading {path.name}", partial(read_project_list, path))

    def _read(self, doing: str, work: Callable[[], ProjectList]) -> None:
        workspace, opening = self.workspace, self.workspace.document.opening

        def adopt(listed: ProjectList) -> None:
            if workspace.document.opening != opening:
                return
            actions = workspace.project.actions
            try:
                funding = listed.added_to(actions.funding)
            except InputError as error:
                workspace.report_failure(error)
                return
            workspace.document.edit("import of projects", replace(actions, funding=funding))
            workspace.announced.emit(as_one(listed.notices))

        job = Job(label=doing, work=work, on_result=adopt, on_error=workspace.report_failure)
        workspace.runner.submit(self, job)


def _new_project(others: Sequence[Candidate]) -> Candidate:
    return Candidate(name=unused_name("Project", [each.name for each in others]))
