"""Capacity and rates by year: reading them from a table, and editing them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from metapva_engine import phrases
from metapva_engine.importing import Sheet, cell_name, decimal_mark, parse_number
from metapva_engine.model.model import Model
from metapva_engine.model.tables import Built
from metapva_engine.model.traits import ByYear, Traits
from metapva_engine.notices import InputError, Notice, require_range
from metapva_engine.progress import report_progress

LATEST = 1000
# For each patch or None for all, and each quantity: the values by year from the start.
Given = dict[tuple[int | None, str], dict[int, float]]


def quantities(model: Model) -> tuple[str, ...]:
    """Capacity is a number of individuals. The others multiply the model's own rates."""
    by_stage = ("survival", "births") if model.life_cycle else ()
    return ("capacity", "growth", *by_stage, "dispersal")


def _unit(model: Model, patch: int, quantity: str) -> float:
    is_capacity = quantity == "capacity"
    return model.crowding.capacity * float(model.patches.habitat[patch]) if is_capacity else 1.0


def value_in(model: Model, patch: int, quantity: str, year: int) -> float:
    series = getattr(model.patches.all_traits[patch].by_year, quantity) or (1.0,)
    return float(series[min(year, len(series)) - 1]) * _unit(model, patch, quantity)


def last_change(model: Model) -> int:
    """The year from which every value holds."""
    series = (part for each in model.patches.traits for part in vars(each.by_year).values())
    return max(map(len, series), default=0)


def set_value(
    model: Model, patches: Sequence[int], quantity: str, year: int, value: float
) -> Model:
    """In the last year of a patch's series or beyond it, the value also holds from then on."""
    require_range(f"The {quantity}", value, 0, 1e15)

    def changed(patch: int, traits: Traits) -> Traits:
        if patch not in chosen:
            return traits
        series = list(getattr(traits.by_year, quantity))
        series += (series[-1:] or [1.0]) * (year - len(series))
        series[year - 1] = value / _unit(model, patch, quantity)
        return _with_series(traits, quantity, series)

    chosen = set(patches)
    return replace(model, patches=model.patches.with_traits(changed))


def _with_series(traits: Traits, quantity: str, series: Sequence[float]) -> Traits:
    changes: dict[str, Any] = {quantity: tuple(series) if set(series) != {1} else ()}
    return replace(traits, by_year=replace(traits.by_year, **changes))


def cleared(model: Model) -> Model:
    patches = model.patches.with_traits(lambda _, traits: replace(traits, by_year=ByYear()))
    return replace(model, patches=patches)


def with_table_by_year(model: Model, sheet: Sheet, source: str) -> Built:
    """A value holds until the next that is given. A row with no patch is for every patch."""
    rows = [(index, list(row)) for index, row in enumerate(sheet.rows) if any(row)]
    titles = [cell.casefold() for cell in rows[0][1]] if rows else []
    known = quantities(model)
    if "year" not in titles or not set(titles) & set(known) or len(rows) < 2:
        raise InputError(
            f"The table in {source} needs a column “year”, and one or more of "
            f"{phrases.listing(known)}. A column “patch” can say where each row applies."
        )
    unused = [f"“{each}”" for each in titles if each not in (*known, "year", "patch", "")]
    notices = [Notice(f"These columns were not used: {phrases.listing(unused)}.")] * bool(unused)
    given = _given(model, titles, rows[1:], source)
    first = min((year for values in given.values() for year in values), default=1)
    if first > LATEST and not model.first_year:
        model = replace(model, first_year=first - 1)
        notices.append(Notice(f"The model now starts in {first - 1}, the year before the table."))
    offset = model.first_year if first > LATEST else 0

    def changed(patch: int, traits: Traits) -> Traits:
        for quantity in known:
            if values := given.get((None, quantity), {}) | given.get((patch, quantity), {}):
                require_range(
                    f"The last year in {source}", max(values), offset + 1, offset + LATEST
                )
                series = np.ones(max(values) - offset)
                for year in sorted(values):
                    series[max(year - offset - 1, 0) :] = values[year] / _unit(
                        model, patch, quantity
                    )
                traits = _with_series(traits, quantity, series.tolist())
        return traits

    patches = model.patches.with_traits(changed)
    return Built(replace(model, patches=patches), (*sheet.notices, *notices))


def _given(
    model: Model, titles: list[str], rows: list[tuple[int, list[str]]], source: str
) -> Given:
    mark = decimal_mark({cell for _, row in rows for cell in row}) or "point"
    places = {name: index for index, name in enumerate(model.patches.names)}
    given: Given = defaultdict(dict)
    for index, row in rows:
        report_progress()

        def refusal(
            title: str, wanted: str, index: int = index, row: list[str] = row
        ) -> InputError:
            column = titles.index(title)
            place = f"Cell {cell_name(index, column)} of {source}"
            return InputError(f"{place} is “{row[column]:.40}”. It must be {wanted}.")

        cells = dict(zip(titles, row, strict=True))
        if (name := cells.get("patch", "")) and name not in places:
            raise refusal("patch", "the name of a patch, or blank for all")
        year = parse_number(cells["year"], decimal=mark)
        if year is None or not (0 <= year <= 9999 and year % 1 == 0):
            raise refusal("year", "a year")
        for quantity in (each for each in quantities(model) if cells.get(each)):
            value, values = (
                parse_number(cells[quantity], decimal=mark),
                given[places.get(name), quantity],
            )
            if value is None or not 0 <= value <= 1e15:
                raise refusal(quantity, "a number, 0 or more")
            if values.setdefault(int(year), value) != value:
                raise refusal(quantity, "the same as in the earlier row for that year and patch")
    return given
