"""In a table with a row for each count, guess which column holds it."""

from dataclasses import replace

import numpy as np

from metapva_engine.importing import meanings, words
from metapva_engine.importing.column_kinds import using
from metapva_engine.importing.effort import names_effort
from metapva_engine.importing.errors import error_role, has_own_errors
from metapva_engine.importing.frame import Frame, combined
from metapva_engine.importing.options import ImportOptions, Question
from metapva_engine.importing.roles import header_role
from metapva_engine.importing.values import parse_number

MOST_ANSWERS = 6


def count_column(
    frame: Frame, site: tuple[int, ...], free: list[int], options: ImportOptions
) -> tuple[int, ...]:
    """A choice between equally likely columns is the user's."""
    numeric = [c for c in free if frame.names[c] or not frame.header or c == frame.columns[-1]]
    numeric = [
        column
        for column in numeric
        if frame.cells(column).kind == "numbers" or words.COUNT.make_up(frame.own_name(column))
    ]
    numeric = [
        c for c in numeric if has_own_errors(frame, c) and _count_merit(frame.own_name(c))[0]
    ] or numeric
    other = words.NOT_A_COUNT | words.YEAR
    likely = [c for c in numeric if not other.within(frame.own_name(c))] or numeric
    likely = [column for column in likely if not _is_about_counts(frame, column, numeric)] or likely
    if site and len(likely) > 1:
        sites = combined(*(frame.cells(c).codes for c in site))
        varying = [c for c in likely if frame.cells(c).varies_within(sites)]
        likely = [c for c in likely if c in varying or words.COUNT.within(frame.names[c])] or likely
    if len(likely) > 1:
        filled = {c: int(frame.cells(c).where(bool).sum()) for c in likely}
        likely = [column for column in likely if filled[column] >= max(filled.values()) / 5]
    merit = {c: _count_merit(frame.own_name(c)) for c in likely}
    best = [column for column in likely if merit[column] == max(merit.values())]
    best = _sum_of(frame, best, likely) or best
    if any(error_role(frame.own_name(column)) for column in numeric):
        # Beside an estimate and its error, n is the size of the sample.
        best = [column for column in best if frame.own_name(column) != "n"] or best
    visits = [column for column in numeric if meanings.are_visits([frame.own_name(column)] * 2)]
    if len(visits) > 1 and set(best) <= set(visits):
        return tuple(visits)
    if len(best) == 1:
        return (best[0],)
    raise _which_column(frame, best, options)


def _is_about_counts(frame: Frame, column: int, numeric: list[int]) -> bool:
    name = frame.own_name(column)
    owners = [frame.own_name(c) for c in numeric if c != column and frame.own_name(c) in name]
    is_error = any(error_role(name, of) for of in ("", *owners))
    is_other = names_effort(name) or meanings.is_measurement(name)
    return is_error or is_other or bool(header_role(frame, column))


def _sum_of(frame: Frame, parts: list[int], columns: list[int]) -> list[int]:
    """A column that is the total of the others, whatever it is called."""
    if len(parts) < 2 or len(frame.body) < 4:
        return []
    values = {
        column: np.nan_to_num(frame.cells(column).convert(parse_number)) for column in columns
    }
    whole = sum(values[column] for column in parts)
    for column in columns:
        rest = whole - values[column] * (column in parts)
        if (
            len(parts) - (column in parts) > 1
            and np.any(rest)
            and np.allclose(values[column], rest)
        ):
            return [column]
    return []


def _which_column(frame: Frame, columns: list[int], options: ImportOptions) -> Question:
    if not columns:
        return Question("No counts were found. Choose their column.", "--count COLUMN")
    names = [frame.own_name(column) for column in columns]
    singles = [using(frame, f"Use “{frame.reference(c)}”", [c], options) for c in columns]
    sites = using(frame, "Make a site of each", columns, replace(options, columns_are="sites"))
    units = using(frame, "A unit for each", columns, replace(options, columns_are="units"))
    answers = [*singles[:MOST_ANSWERS], units, sites]
    are_sexes = all(map(meanings.SEXES.make_up, names))
    are_kinds = all(map(meanings.stage_of, names)) or meanings.are_species(names)
    if are_sexes or are_kinds:
        answers.insert(0, answers.pop(-1 if are_sexes else -2))
    text = f"The counts could be in {frame.titles(columns)}. Choose their column."
    return Question(text, "--count COLUMN", *answers, likely=are_sexes or are_kinds)


def _count_merit(name: str) -> tuple[bool, bool]:
    strong = words.COUNT.within(name)
    whole = "total" in words.words_in(name) or words.words_in(name) in (("count",), ("counts",))
    return strong or name.lower() in ("total", "number"), whole and strong
