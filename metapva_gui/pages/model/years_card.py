"""What is set year by year: the schedule, and the table of capacity and rates."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from metapva_engine.analyses.model.overview import ModelMap
from metapva_engine.findings import Column, Table
from metapva_engine.model import by_year
from metapva_engine.model.model import Model
from metapva_engine.model.schedule import Event
from metapva_engine.notices import InputError
from metapva_gui.pages.model.files import as_table_by_year, import_cells, paste_cells
from metapva_gui.pages.model.model_card import ModelCard
from metapva_gui.pages.page import TableOf
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.widgets.cell_table import Cells, CellTable, Entry
from metapva_gui.widgets.controls import combo_box, prepare_field
from metapva_gui.workspace import Workspace

KINDS = {"release": "Release", "harvest": "Harvest", "move": "Move"}
UNITS = {False: "individuals", True: "% of those there"}
EVENT_FIELDS = {
    "kind": ("Action", "A release adds individuals, and a harvest takes them away."),
    "patch": ("Patch", "Where they are released, or taken from."),
    "destination": ("To", "Where a move takes them."),
    "amount": ("Amount", "For each patch, each time. No more are taken than there are."),
    "is_share": ("Of", "A number, or a share of those present."),
    "first_year": ("From year", "The first year after the start is year 1."),
    "last_year": ("To year", "The last year in which it can happen."),
    "every": ("Every", "The years between repeats."),
    "first_stage": ("From stage", "A number is released evenly into these stages."),
    "last_stage": ("To stage", "A number is taken from the stages in proportion."),
    "after_dispersal": ("After dispersal", "Otherwise it comes between growth and dispersal."),
}
TABLE_TIP = (
    "A table with a column “year”, and any of capacity, growth, dispersal, survival and births. "
    "A column “patch” can say where each row applies. A value holds until the next."
)
TABLE_HINT = (
    "Capacity is in individuals; the others multiply the model's rates. A column's last change "
    "holds from then on."
)
SPARE_YEARS = 100


def _changed_event(model: Model, event: Event, field: str, value: Any) -> Event:
    """With whatever else must change for the event to make sense."""
    changes = {field: value}
    if value is None:
        raise InputError("That cell needs a number.")
    if field in ("first_year", "last_year", "every"):
        changes = {field: round(value)}
    if field == "first_year":
        changes["last_year"] = max(event.last_year, round(value))
    if field == "amount" and event.is_share:
        changes = {field: value / 100}
    if field == "is_share" and value != event.is_share:
        changes["amount"] = min(event.amount / 100, 1) if value else 100 * event.amount
    if field == "kind":
        changes["destination"] = (event.destination or model.patches.names[-1]) * (value == "move")
    return replace(event, **changes)


def schedule_cells(model: Model) -> Cells:
    fields = [name for name in EVENT_FIELDS if model.life_cycle or "stage" not in name]
    patches, stages = (
        {name: name for name in each} for each in (model.patches.names, model.cycle.names)
    )
    choices: dict[str, dict[Any, str]] = {
        "kind": KINDS,
        "patch": {"": "Each patch", **patches},
        "destination": patches,
        "is_share": UNITS,
        "first_stage": {"": "The first", **stages},
        "last_stage": {"": "The last", **stages},
    }

    def put(row: int, field: str, value: object) -> Model:
        events = list(model.schedule)
        events[row] = _changed_event(model, events[row], field, value)
        return replace(model, schedule=tuple(events))

    def entry(row: int, column: int) -> Entry:
        event, field = model.schedule[row], fields[column]
        if field == "destination" and event.kind != "move":
            return Entry("")
        value = (
            100 * event.amount if field == "amount" and event.is_share else getattr(event, field)
        )
        return Entry(value, partial(put, row, field), choices.get(field))

    rows = [str(number + 1) for number in range(len(model.schedule))]
    return Cells("the schedule", dict(EVENT_FIELDS[name] for name in fields), rows, entry)


def by_year_cells(model: Model, patch: int | None) -> Cells:
    """For one patch or for all. Where patches differ, a cell is blank."""
    quantities = by_year.quantities(model)
    patches = range(len(model.patches)) if patch is None else [patch]

    def entry(row: int, column: int) -> Entry:
        quantity = quantities[column]
        values = (by_year.value_in(model, each, quantity, row + 1) for each in patches)
        first = next(values)

        def put(value: float | None) -> Model:
            if value is None:
                raise InputError("That cell needs a number.")
            return by_year.set_value(model, patches, quantity, row + 1, value)

        return Entry(
            first if all(abs(each - first) <= 1e-9 * first for each in values) else None, put
        )

    years = range(1, min(by_year.last_change(model) + SPARE_YEARS, by_year.LATEST) + 1)
    rows = [f"Year {y}" + f" ({model.first_year + y})" * bool(model.first_year) for y in years]
    columns = {name.capitalize() + " ×" * (name != "capacity"): "" for name in quantities}
    return Cells("the table by year", columns, rows, entry, TABLE_HINT)


def schedule_table(result: ModelMap) -> Table:
    if result.model is None:
        return Table("The schedule", (), ())
    cells = schedule_cells(result.model)
    entries = (
        [cells.entry(row, at) for at in range(len(cells.columns))] for row in range(len(cells.rows))
    )
    rows = tuple(
        tuple(each.text(6) or "Yes" * (each.value is True) for each in row) for row in entries
    )
    return Table("The schedule", tuple(map(Column, cells.columns)), rows)


class ScheduleCard(ModelCard[ModelMap]):
    printed = (TableOf(schedule_table),)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._table = CellTable(workspace, "Schedule")
        top = filled(QHBoxLayout(), label("Releases, harvests and moves", "heading", wrap=False))
        top.addStretch()
        top.addWidget(button("Add event", partial(self._change, "addition", self._longer)))
        top.addWidget(button("Remove event", partial(self._change, "removal", self._shorter)))
        filled(QVBoxLayout(self.body), top, self._table, margin=8, gap=4)

    def show_result(self, result: ModelMap) -> None:
        pass

    def show_model(self, model: Model, before: Model | None) -> None:
        self._table.show_cells(schedule_cells(model))

    def _change(self, noun: str, events: Callable[[Model], tuple[Event, ...]]) -> None:
        model = self.workspace.project.require_model()
        self._table.commit(f"{noun} of an event", lambda: replace(model, schedule=events(model)))

    def _longer(self, model: Model) -> tuple[Event, ...]:
        return (*model.schedule, Event(patch=model.patches.names[0]))

    def _shorter(self, model: Model) -> tuple[Event, ...]:
        row = self._table.chosen_row("event to remove")
        return model.schedule[:row] + model.schedule[row + 1 :]


class ByYearCard(ModelCard[ModelMap]):
    printed = ()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._table = CellTable(workspace, "Table by year")
        self._patch = combo_box()
        prepare_field(self._patch, "For patch", "Whose years to see and change.")
        self._patch.setMinimumWidth(160)
        self._patch.activated.connect(self._show_patch)
        top = filled(
            QHBoxLayout(), label("Capacity and rates by year", "heading", wrap=False), self._patch
        )
        top.addStretch()
        for text, take in (("Paste table", paste_cells), ("Import table…", import_cells)):
            opener = button(text, partial(take, workspace, "table by year", as_table_by_year))
            opener.setToolTip(tooltip(TABLE_TIP))
            top.addWidget(opener)
        top.addWidget(
            button("Clear", lambda: self.commit("clearing of the table", by_year.cleared))
        )
        filled(QVBoxLayout(self.body), top, self._table, margin=8, gap=4)

    def show_result(self, result: ModelMap) -> None:
        pass

    def show_model(self, model: Model, before: Model | None) -> None:
        if before is None or before.patches.names != model.patches.names:
            self._patch.clear()
            self._patch.addItems(["Every patch", *model.patches.names])
        self._show_patch()

    def _show_patch(self) -> None:
        if self.model:
            chosen = self._patch.currentIndex()
            self._table.show_cells(by_year_cells(self.model, chosen - 1 if chosen > 0 else None))
