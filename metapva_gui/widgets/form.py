"""The options down the left of a page, each bound to a setting of the project.

An option has a `get`, which reads its value from a project, and a `put`, which returns the
changed section. The form holds no state, so undo and reopening need no code of their own.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QToolButton,
    QWidget,
)

from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.widgets import basics
from metapva_gui.widgets.controls import NumberBox, combo_box, parse_number, prepare_field
from metapva_gui.workspace import Workspace

T = TypeVar("T")
Get = Callable[[Project], T]
Put = Callable[[Project, T], object]

LABEL_WIDTH = 84


@dataclass(frozen=True)
class _Row:
    field: QWidget
    conditions: tuple[Get[bool], ...]
    sync: Callable[[Project], object] | None


class _Note(QLabel):
    """It holds its own height, since a form cuts short a wrapped row that it shows again."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", "muted")

    def say(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self._hold_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._hold_height()

    def _hold_height(self) -> None:
        self.setMinimumHeight(0)
        self.setMinimumHeight(max(self.heightForWidth(self.width()), 0))


class OptionForm(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._rows: list[_Row] = []
        self._tab = ""
        self._conditions: tuple[Get[bool], ...] = ()
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._layout.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self._layout.setSpacing(6)
        self._problem = basics.label(role="problem")
        self._layout.addRow(self._problem)
        workspace.document.changed.connect(self.refresh)

    def refresh(self) -> None:
        project = self.workspace.project
        self._problem.hide()
        for row in self._rows:
            shown = all(condition(project) for condition in row.conditions)
            if shown != self._layout.isRowVisible(row.field):
                self._layout.setRowVisible(row.field, shown)
            if shown and row.sync:
                with QSignalBlocker(row.field):
                    row.sync(project)

    @contextmanager
    def when(self, condition: Get[bool]) -> Iterator[None]:
        """Rows added in this block show only while the condition holds."""
        outer = self._conditions
        self._conditions = (*outer, condition)
        yield
        self._conditions = outer

    def follow_tab(self, key: str) -> None:
        if key != self._tab:
            self._tab = key
            self.refresh()

    def except_on(
        self, *tabs: str, only_if: Get[bool] = lambda _: True
    ) -> AbstractContextManager[None]:
        """A page's rows in this block are hidden on these tabs, whose results they do not touch."""
        return self.when(lambda p: not (self._tab in tabs and only_if(p)))

    @contextmanager
    def folded(self, title: str = "Advanced") -> Iterator[None]:
        """Rows added in this block start folded away under a heading."""
        fold = QToolButton()
        fold.setCheckable(True)
        fold.setProperty("role", "fold")
        fold.setAccessibleName(title)
        self.add(fold, sync=lambda _: fold.setText(f"{'▾' if fold.isChecked() else '▸'} {title}"))
        fold.toggled.connect(self.refresh)
        with self.when(lambda _: fold.isChecked()):
            yield

    def add(
        self,
        field: QWidget,
        label: str = "",
        tip: str = "",
        *,
        sync: Callable[[Project], object] | None = None,
    ) -> None:
        """Add any widget, across the form if it has no label. `sync` shows a project in it."""
        if label:
            prepare_field(field, label, tip)
            caption = basics.label(label)
            caption.setFixedWidth(LABEL_WIDTH)
            caption.setMinimumHeight(field.sizeHint().height())
            caption.setToolTip(field.toolTip())
            self._layout.addRow(caption, field)
        else:
            self._layout.addRow(field)
        self._rows.append(_Row(field, self._conditions, sync))
        for box in (field, *field.findChildren(NumberBox)):
            if isinstance(box, NumberBox):
                box.refused.connect(partial(self._show_problem, box))

    def commit(self, field: QWidget, change: Get[object], *, merge: bool = False) -> None:
        """Make an edit on behalf of a field. A refusal appears beneath that field."""
        try:
            section = change(self.workspace.project)
            self.workspace.document.edit(
                f"change of “{field.accessibleName()}”", section, merge=merge
            )
        except InputError as error:
            self.refresh()
            self._show_problem(field, str(error))

    def on_result(self, analysis: Analysis[T], show: Callable[[T | None], object]) -> None:
        """For options that display something computed. `show` gets None after a failure."""
        computation = self.workspace.computation(analysis)
        computation.show_in(self)
        computation.changed.connect(lambda: computation.is_current and show(computation.result))

    def heading(self, title: str) -> None:
        self.add(basics.label(title, "section"))

    def note(self, text: str | Get[str]) -> None:
        field = _Note()
        self.add(field, sync=lambda p: field.say(text if isinstance(text, str) else text(p)))

    def button(self, label: str, tip: str, act: Callable[[], object]) -> QPushButton:
        field = basics.button(label, act)
        prepare_field(field, label, tip)
        self.add(field)
        return field

    def result_button(
        self,
        label: str,
        tip: str,
        analysis: Analysis[T],
        act: Callable[[T], object],
        usable: Callable[[T], object] = lambda _: True,
    ) -> QPushButton:
        """Acts on the analysis's result, and is enabled only while that is up to date."""
        computation = self.workspace.computation(analysis)

        def enable() -> None:
            result = computation.result
            field.setEnabled(result is not None and computation.is_current and bool(usable(result)))

        field = self.button(label, tip, lambda: computation.result and act(computation.result))
        computation.changed.connect(enable)
        enable()
        return field

    def choice(
        self,
        label: str,
        tip: str,
        choices: Mapping[T, str] | Get[Mapping[T, str]],
        *,
        get: Get[T],
        put: Put[T],
    ) -> None:
        field = combo_box()
        listed: list[tuple[T, str]] = []

        def sync(project: Project) -> None:
            offered = choices(project) if callable(choices) else choices
            if listed != list(offered.items()):
                listed[:] = offered.items()
                field.clear()
                field.addItems(list(offered.values()))
                field.view().setMinimumWidth(min(field.view().sizeHintForColumn(0) + 30, 500))
            value = get(project)
            field.setCurrentIndex(list(offered).index(value) if value in offered else -1)

        field.activated.connect(lambda row: self.commit(field, lambda p: put(p, listed[row][0])))
        self.add(field, label, tip, sync=sync)

    def number(
        self,
        label: str,
        tip: str,
        limits: tuple[float, float],
        *,
        get: Get[float],
        put: Put[float],
        decimals: int = 2,
        step: float = 1,
        suffix: str = "",
    ) -> None:
        field = NumberBox(*limits, decimals, suffix)
        field.setSingleStep(step)

        def edit(value: float) -> None:
            self.commit(field, lambda project: put(project, value), merge=True)

        field.valueChanged.connect(edit)
        self.add(field, label, tip, sync=lambda project: field.setValue(get(project)))

    def integer(
        self,
        label: str,
        tip: str,
        limits: tuple[int, int],
        *,
        get: Get[int],
        put: Put[int],
        suffix: str = "",
    ) -> None:
        def put_whole(project: Project, value: float) -> object:
            return put(project, round(value))

        self.number(label, tip, limits, get=get, put=put_whole, decimals=0, suffix=suffix)

    def percent(
        self, label: str, tip: str, limits: tuple[float, float], *, get: Get[float], put: Put[float]
    ) -> None:
        """A share, shown as a percentage. `limits` are shares too."""
        self.number(
            label,
            tip,
            (100 * limits[0], 100 * limits[1]),
            get=lambda project: 100 * get(project),
            put=lambda project, value: put(project, round(value / 100, 10)),
            suffix="%",
        )

    def check(self, label: str, tip: str, *, get: Get[bool], put: Put[bool]) -> None:
        field = QCheckBox(label)
        prepare_field(field, label, tip)
        field.clicked.connect(lambda ticked: self.commit(field, lambda p: put(p, ticked)))
        self.add(field, sync=lambda project: field.setChecked(get(project)))

    def text(self, label: str, tip: str, *, get: Get[str], put: Put[str]) -> QLineEdit:
        field = QLineEdit()

        def edit() -> None:
            if field.isModified():
                self.commit(field, lambda project: put(project, field.text()))

        field.editingFinished.connect(edit)
        self.add(field, label, tip, sync=lambda project: field.setText(get(project)))
        return field

    def optional_number(
        self, label: str, tip: str, *, get: Get[float | None], put: Put[float | None]
    ) -> QLineEdit:
        """A number that may be left blank. Say what blank means in the field's placeholder."""
        return self.text(
            label,
            tip,
            get=lambda project: "" if (value := get(project)) is None else f"{value:.12g}",
            put=lambda project, text: put(project, parse_number(text)),
        )

    def _show_problem(self, field: QWidget, message: str) -> None:
        self._layout.takeRow(self._problem)
        rows = [row.field for row in self._rows]
        owner = next(i for i, each in enumerate(rows) if each is field or each.isAncestorOf(field))
        self._layout.insertRow(owner + 1, self._problem)
        self._problem.setText(message)
        self._problem.show()
