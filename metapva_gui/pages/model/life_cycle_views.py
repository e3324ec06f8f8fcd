"""The tables in which a life cycle is edited. Each is made from the model and a matrix's index."""

from collections.abc import Callable
from functools import cache
from typing import Any

from metapva_engine.arrays import Floats
from metapva_engine.model.model import Model
from metapva_engine.model.stages import editing
from metapva_engine.model.stages.life_cycle import LifeCycle
from metapva_gui.pages.model.growth_options import CROWDING_KINDS
from metapva_gui.pages.model.plots.life_cycle_diagram import BIRTHS, SURVIVAL
from metapva_gui.widgets.cell_table import Cells, Entry

STAGE_FIELDS = {
    "name": ("Name", "What to call the stage."),
    "counted": ("Counted", "Whether it is part of sizes, totals and thresholds. Seeds seldom are."),
    "crowds": ("Crowds", "Whether it takes up a patch's capacity."),
    "dispersal": ("Disperses", "It multiplies the share that leaves a patch. At 0 it stays."),
    "exposure": ("Catastrophes", "It multiplies the share that a catastrophe kills. 0 is safe."),
    "male": ("Male", "Tick the male stages, if both sexes are followed."),
    "breeding": ("Breeds", "The share that seeks a mate. It matters only with a mating system."),
}
PATCH_COLUMNS = {
    "Matrix": "Which of the matrices the patch uses.",
    "Survival ×": "It multiplies every stage's survival there, up to 1.",
    "Births ×": "It multiplies every stage's births there.",
    "Crowding": "The patch's own kind, while the model has any crowding.",
    "Uncrowded λ": "For Ricker and contest crowding. Blank follows the model.",
    "In total": "Whether the patch is part of the total.",
}


def _square(cycle: LifeCycle, noun: str, entry: Callable[[int, int], Entry], hint: str) -> Cells:
    columns = {name: f"From {name}" for name in cycle.names}
    return Cells(noun, columns, [f"To {name}" for name in cycle.names], entry, hint)


def _numbers(model: Model, shown: int, part: str) -> Callable[[int, int], Entry]:
    cycle, rates = model.cycle, model.cycle.rates[shown]

    def entry(row: int, column: int) -> Entry:
        kind = BIRTHS if cycle.births[row, column] else SURVIVAL
        return Entry(
            float(getattr(rates, part)[row, column]) or None,
            lambda value: editing.set_cell(model, shown, part, (row, column), value or 0.0),
            tint=kind if rates.mean[row, column] else None,
            tip=f"{'Births' if kind == BIRTHS else 'Survival'}, from {cycle.names[column]}",
        )

    return entry


def rate_cells(model: Model, shown: int) -> Cells:
    hint = "What one of each column's stage leaves a year later. Double-click to change."
    return _square(model.cycle, "a rate", _numbers(model, shown, "mean"), hint)


def sd_cells(model: Model, shown: int) -> Cells:
    hint = "The standard deviation of each rate between years, without sampling error."
    hint = (
        "Yearly matrices are drawn as they are, so these are not used."
        if model.cycle.yearly
        else hint
    )
    return _square(model.cycle, "an SD", _numbers(model, shown, "sd"), hint)


def birth_cells(model: Model, shown: int) -> Cells:
    cycle, mean = model.cycle, model.cycle.rates[shown].mean

    def entry(row: int, column: int) -> Entry:
        is_births = bool(cycle.births[row, column])
        return Entry(
            is_births,
            lambda ticked: editing.set_births(model, (row, column), float(ticked)),
            tint=(BIRTHS if is_births else SURVIVAL) if mean[row, column] else None,
            tip=f"The rate is {mean[row, column]:.4g}",
        )

    return _square(
        cycle, "the births", entry, "Tick the cells that are new young. The rest survive."
    )


def elasticity_cells(cycle: LifeCycle, elasticity: Floats | None) -> Cells:
    def entry(row: int, column: int) -> Entry:
        return Entry(
            None if elasticity is None else round(float(elasticity[row, column]), 4) or None
        )

    return _square(cycle, "elasticities", entry, "At 0.2, a rate 1% higher makes λ 0.2% higher.")


def stage_cells(model: Model, _: int) -> Cells:
    stages = model.cycle.stages

    def entry(row: int, column: int) -> Entry:
        field = [*STAGE_FIELDS][column]
        return Entry(
            getattr(stages[row], field),
            lambda value: editing.change_stage(
                model, row, **{field: 0.0 if value is None else value}
            ),
        )

    rows = [str(number + 1) for number in range(len(stages))]
    return Cells("a stage", dict(STAGE_FIELDS.values()), rows, entry)


def patch_cells(model: Model, _: int) -> Cells:
    cycle = model.cycle

    def entry(row: int, column: int) -> Entry:
        traits = model.patches.all_traits[row]

        def put(
            field: str, meant: Callable[[Any], object] = lambda value: value
        ) -> Callable[[Any], Model]:
            return lambda value: editing.change_traits(model, row, **{field: meant(value)})

        def relative(field: str) -> Entry:
            factors = set(getattr(traits, field) or (1.0,))
            alike = put(field, lambda value: () if value in (None, 1) else (value,) * len(cycle))
            return Entry(factors.pop() if len(factors) == 1 else None, alike)

        matrices = {index: each.name for index, each in enumerate(cycle.rates)}
        return (
            Entry("Drawn yearly") if cycle.yearly else Entry(traits.rates, put("rates"), matrices),
            relative("survival"),
            relative("births"),
            Entry(traits.crowding, put("crowding"), {None: "The model's", **CROWDING_KINDS}),
            Entry(traits.max_growth, put("max_growth")),
            Entry(traits.counted, put("counted")),
        )[column]

    return Cells("a patch", PATCH_COLUMNS, model.patches.names, entry)


def start_cells(model: Model, _: int) -> Cells:
    numbers = cache(lambda: editing.starting_numbers(model))

    def entry(row: int, column: int) -> Entry:
        return Entry(
            float(numbers()[column, row]),
            lambda value: editing.set_start(model, row, column, value or 0.0),
        )

    hint = "Until you change them, each patch's size is shared among the stable stages."
    return Cells(
        "the start", dict.fromkeys(model.cycle.names, ""), model.patches.names, entry, hint
    )


RATES, ELASTICITIES, STAGES = "Rates", "Elasticities", "Stages"
BY_PATCH = ("How patches differ", "Numbers at the start")
VIEWS: dict[str, Callable[[Model, int], Cells] | None] = {
    RATES: rate_cells,
    "SDs between years": sd_cells,
    "Which are births": birth_cells,
    ELASTICITIES: None,
    STAGES: stage_cells,
    BY_PATCH[0]: patch_cells,
    BY_PATCH[1]: start_cells,
}
