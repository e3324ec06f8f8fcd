"""The cards in which actions, plans and judged chances are listed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from metapva_engine.notices import InputError
from metapva_engine.risk.action_options import Action, ActionKind, Judgement, Plan, unused_name
from metapva_engine.risk.support import range_names
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.record_editor import Field, RecordEditor
from metapva_gui.workspace import Workspace

LEAST_HEIGHT = 170

# For each button, its tooltip and the action that it starts with.
STARTERS = {
    "Add harvest": (
        "A change in the share that is caught.",
        Action(name="Less harvest", kind="harvest", harvest_before=0.1),
    ),
    "Add survival": (
        "A gain in survival on the way downstream or upstream, or at any other stage of life.",
        Action(name="Better survival", kind="survival", downstream_gain=0.05),
    ),
    "Add growth": (
        "A direct change in the long-term growth rate λ.",
        Action(name="Faster growth", kind="growth", growth_gain=0.01),
    ),
}


def _percent(number: float | None) -> float:
    if number is None:
        raise InputError("This needs a percentage, such as 5. Enter 0 for none.")
    return round(number / 100, 12)


def name_field(tip: str) -> Field[Any]:
    return Field("Name", tip, lambda each: each.name, lambda each, name: replace(each, name=name))


def _share_field(title: str, tip: str, kind: ActionKind, setting: str) -> Field[Action]:
    def put(action: Action, number: float | None) -> Action:
        changes: dict[str, Any] = {setting: _percent(number)}
        return replace(action, **changes)

    return Field(
        title,
        tip,
        lambda action: 100 * getattr(action, setting),
        put,
        numeric=True,
        applies=lambda action: action.kind == kind,
    )


def _chance_field(index: int, titles: Sequence[str]) -> Field[Judgement]:
    def put(judgement: Judgement, number: float | None) -> Judgement:
        chances = [judgement.chance_in(each) for each in range(len(titles))]
        chances[index] = _percent(number)
        return replace(judgement, chances=tuple(chances))

    tip = "The chance, in percent, that this choice is enough if today's λ is in this range."
    return Field(
        f"λ {titles[index]} (%)", tip, lambda each: 100 * each.chance_in(index), put, numeric=True
    )


GAIN = "A gain of 5 multiplies it by 1.05, so 40% becomes 42%. Below zero is a loss."
ACTION_FIELDS = (
    name_field("What the action is called in plots and tables."),
    _share_field(
        "Harvest\nnow %", "The share caught during the counts.", "harvest", "harvest_before"
    ),
    _share_field("Harvest\nafter %", "The share that would be caught.", "harvest", "harvest_after"),
    _share_field(
        "Downstream\ngain %", f"Survival going down. {GAIN}", "survival", "downstream_gain"
    ),
    _share_field("Upstream\ngain %", f"Survival coming back. {GAIN}", "survival", "upstream_gain"),
    _share_field("λ\ngain %", "A gain of 1 multiplies λ by 1.01.", "growth", "growth_gain"),
)


class EditorCard(Card[Any]):
    """These show the project itself, so a result changes nothing in them."""

    def show_result(self, result: object) -> None:
        pass

    def showEvent(self, event: QShowEvent) -> None:
        # Columns that were measured before the card had its style are too narrow.
        for view in self.findChildren(QTableView):
            view.resizeColumnsToContents()

    def lay_out(self, title: str, *parts: QWidget | QHBoxLayout) -> None:
        layout = filled(QVBoxLayout(self), label(title, "heading"), *parts, gap=4)
        layout.setContentsMargins(12, 6, 8, 8)
        layout.setStretch(len(parts), 1)
        self._stack = layout
        # The lists take what room there is, or they would push their buttons off the page.
        for view in self.findChildren(QAbstractItemView):
            if not isinstance(view, QHeaderView):
                view.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(LEAST_HEIGHT)


class ActionsCard(EditorCard):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._editor = RecordEditor(
            workspace,
            "action",
            ACTION_FIELDS,
            get=lambda p: p.actions.actions,
            put=lambda p, actions: p.actions.with_actions(actions),
        )
        self._editor.view.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for index, (text, (tip, action)) in enumerate(STARTERS.items()):
            starter = button(text, partial(self._add, action))
            starter.setToolTip(tooltip(tip))
            self._editor.buttons.insertWidget(index, starter)
        self._editor.buttons.addWidget(self._editor.remove_button)
        self._invitation = label(
            "What could be done for this population? Add a change in harvest, a gain in survival "
            "or a direct gain in growth, then type your own figures over the example's.",
            "muted",
        )
        self._invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.lay_out("Actions", self._invitation, self._editor)
        workspace.document.changed.connect(self._refresh)
        self._refresh()

    def _add(self, action: Action) -> None:
        self.workspace.document.edit(
            "add action", self.workspace.project.actions.with_action(action)
        )
        model = self._editor.model
        self._editor.view.setCurrentIndex(model.index(model.rowCount() - 1, 0))

    def _refresh(self) -> None:
        empty = not self.workspace.project.actions.actions
        self._invitation.setVisible(empty)
        self._stack.setStretchFactor(self._invitation, 1)
        self._stack.setStretchFactor(self._editor, int(not empty))
        self._editor.view.setVisible(not empty)


class PlansCard(EditorCard):
    """The plans, and beside them a tick for each action in the chosen one."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._editor = RecordEditor(
            workspace,
            "plan",
            [name_field("What the plan is called in plots and tables.")],
            get=lambda p: p.actions.plans,
            put=lambda p, plans: replace(p.actions, plans=plans),
            new=self._new_plan,
        )
        self._editor.view.horizontalHeader().setStretchLastSection(True)
        self._editor.view.horizontalHeader().hide()
        self._members = QListWidget()
        self._members.setAccessibleName("Actions in the plan")
        self._members.setToolTip(tooltip("Tick the actions that the chosen plan takes together."))
        self._members.itemChanged.connect(self._tick)
        self._hint = label(
            "Each action is compared by itself. Add a plan to combine some.", "muted"
        )
        self.lay_out("Plans", self._hint, filled(QHBoxLayout(), self._editor, self._members))
        self._editor.view.selectionModel().currentChanged.connect(self._refresh)
        workspace.document.changed.connect(self._refresh)
        self._refresh()

    def _new_plan(self, plans: Sequence[Plan]) -> Plan:
        options = self.workspace.project.actions
        if not options.actions:
            raise InputError("First add an action above.")
        everything = tuple(action.name for action in options.actions)
        return Plan(name=unused_name("Combined plan", options.names), actions=everything)

    def _chosen(self) -> Plan | None:
        plans, row = self.workspace.project.actions.plans, self._editor.view.currentIndex().row()
        return plans[min(max(row, 0), len(plans) - 1)] if plans else None

    def _refresh(self) -> None:
        plan, members = self._chosen(), self._members
        self._hint.setVisible(plan is None)
        members.setVisible(plan is not None)
        if plan is None:
            return
        if not self._editor.view.currentIndex().isValid():
            self._editor.view.selectRow(0)
        names = [action.name for action in self.workspace.project.actions.actions]
        with QSignalBlocker(members):
            # An item must outlive the signal that its own tick sends.
            if names != [members.item(row).text() for row in range(members.count())]:
                members.clear()
                members.addItems(names)
            for row, name in enumerate(names):
                state = Qt.CheckState.Checked if name in plan.actions else Qt.CheckState.Unchecked
                members.item(row).setCheckState(state)

    def _tick(self, item: QListWidgetItem) -> None:
        options, chosen = self.workspace.project.actions, self._chosen()
        items = map(self._members.item, range(self._members.count()))
        ticked = tuple(each.text() for each in items if each.checkState() == Qt.CheckState.Checked)
        plans = (
            replace(each, actions=ticked) if each is chosen else each for each in options.plans
        )
        self.workspace.document.edit("edit plan", replace(options, plans=tuple(plans)))


class JudgementsCard(EditorCard):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        # The editor's parts share this list, so it is changed in place.
        self._columns = self._fields()
        self._editor = RecordEditor(
            workspace,
            "choice",
            self._columns,
            get=lambda p: p.actions.judgements,
            put=lambda p, judgements: replace(p.actions, judgements=judgements),
            new=self._new_judgement,
        )
        self.lay_out("Or type in chances that experts have judged", self._editor)
        # The decision table repeats these rows, and has more need of the room.
        self.setMaximumHeight(LEAST_HEIGHT)
        workspace.document.changed.connect(self._retitle)

    def _new_judgement(self, others: Sequence[Judgement]) -> Judgement:
        name = unused_name("Choice", [each.name for each in others])
        ranges = len(self.workspace.project.risk.growth_bounds) + 1
        return Judgement(name=name, chances=(0.0,) * ranges)

    def _fields(self) -> list[Field[Judgement]]:
        ranges = range_names(self.workspace.project.risk.growth_bounds)
        chances = (_chance_field(index, ranges) for index in range(len(ranges)))
        return [name_field("What the choice is called in the decision table."), *chances]

    def _retitle(self) -> None:
        model, fields = self._editor.model, self._fields()
        if [each.title for each in fields] != [each.title for each in self._columns]:
            model.beginResetModel()
            self._columns[:] = fields
            model.endResetModel()
            self._editor.view.resizeColumnsToContents()
