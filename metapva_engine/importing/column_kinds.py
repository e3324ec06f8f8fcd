"""With a column for each series: which are counts, and whether they are alike enough to add."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.importing import meanings, words
from metapva_engine.importing.errors import error_role, has_own_errors
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.options import Answer, ColumnKind, Doubt, ImportOptions, Question
from metapva_engine.importing.roles import header_role
from metapva_engine.importing.values import parse_number
from metapva_engine.notices import Notice

MOST_ANSWERS = 4
# An error stands within this many columns of its count.
NEARBY = 6

_MAYBE_THOUSANDS = re.compile(r"\d+|[1-9]\d{0,2}([.,]\d{3})+")


def without_other_numbers(
    frame: Frame, columns: list[int], options: ImportOptions, notices: list[Notice]
) -> list[int]:
    """Leave out errors, drivers, and whatever stands beside the one column headed as the count."""
    sure = [column for column in columns if has_own_errors(frame, column)]
    errors = _errors_among(frame, columns) - {*sure}
    columns = [column for column in columns if column not in errors] or columns
    columns = [c for c in columns if not meanings.is_measurement(frame.own_name(c))] or columns
    mains = [column for column in columns if _is_main(frame, column, columns)]
    others = [c for c in columns if c not in mains and frame.cells(c).kind != "empty"]
    if len(mains) == 1 and others and not _is_total_of(frame, mains[0], others):
        names = {c: frame.own_name(c) for c in others if not header_role(frame, c)}
        if any(meanings.METHODS.within(name) for name in names.values()):
            return columns
        unknown = [c for c, name in names.items() if not meanings.stage_of(name)]
        if unknown and not errors:
            why = f"only {frame.title(mains[0])} is headed as the count"
            notices.append(_are_they_counts(frame, mains, unknown, why, options))
        return mains
    odd = [] if options.logged else _unlike_counts(frame, columns)
    kept = [column for column in columns if odd and column not in odd]
    # A question about the species follows, and asks the same.
    if kept and not all(meanings.is_surely_animal(frame.own_name(column)) for column in kept):
        why = "their values are small fractions or below zero, and the others are whole numbers"
        notices.append(_are_they_counts(frame, kept, odd, why, options))
    return kept or columns


def kind_of_columns(
    frame: Frame, counts: Sequence[int], options: ImportOptions, notices: list[Notice]
) -> ColumnKind:
    """Whether the headers of the counts say where, what or when."""
    if len(counts) < 2 or options.indices or options.columns_are:
        return (options.columns_are if counts[1:] else None) or "sites"
    names = [frame.own_name(column) for column in counts]
    if meanings.are_visits(names) and all(len(frame.parts[column]) == 1 for column in counts):
        notices.append(_are_they_visits(frame, counts, options))
        return "visits"
    among_drivers = any(meanings.is_measurement(frame.own_name(c)) for c in frame.columns)
    if 2 * sum(map(meanings.is_placed, names)) >= len(names):
        return "sites"
    if unlike := _how_unlike(names, among_drivers):
        notices.append(_which_are_counts(frame, counts, unlike, options))
    return "units" if unlike else "sites"


def _how_unlike(names: list[str], among_drivers: bool) -> str:
    if meanings.are_species([name.lower() if among_drivers else name for name in names]):
        return "different species"
    things = [{*filter(meanings.THINGS.within, words.words_in(name))} for name in names]
    named = [own | meanings.animals_in(name) for own, name in zip(things, names, strict=True)]
    # “North pairs” and “South pairs” are alike, and males and females make up one population.
    differ = len({frozenset(word.rstrip("s") for word in each) for each in named if each}) > 1
    has_structures = any(meanings.stage_of(name) == "structures" for name in names)
    if differ and has_structures and 2 * sum(map(bool, named)) > len(names):
        return "counts of different things"
    # Beside “Wolves”, a name that says neither where nor what is no site.
    plural = [name for name in names if meanings.is_surely_animal(name) and name.endswith("s")]
    bare = len(names) <= 3 and len(plural) == 1 == sum(map(bool, named))
    return "counts of different things" * (bare and not any(map(meanings.is_placed, names)))


def using(frame: Frame, label: str, columns: Sequence[int], options: ImportOptions) -> Answer:
    return Answer(label, replace(options, count=tuple(map(frame.reference, columns))))


def _numbers(frame: Frame, column: int) -> Floats:
    return frame.cells(column).convert(parse_number)


def _errors_among(frame: Frame, columns: list[int]) -> set[int]:
    found: set[int] = set()
    limits: dict[int, dict[str, int]] = {}
    for column in columns[1:]:
        name = frame.own_name(column)
        if error_role(name):
            could_be_place = (words.PLACE_OR_ERROR | words.LIMIT | words.Words("up")).make_up(name)
            found |= {column} if len(name) > 3 - name.isupper() and not could_be_place else set()
            continue
        for owner in range(max(column - NEARBY, 0), column):
            of = frame.own_name(owner)
            role = error_role(name, of) if of and of.lower() in name.lower() else None
            if role in ("lower-limit", "upper-limit"):
                limits.setdefault(owner, {})[role] = column
            elif role and not words.is_place("SE", frame.names):
                found.add(column)
    for owner, pair in limits.items():
        # “Bear Upper” and “Bear Lower” are reaches, unless they lie either side of “Bear”.
        if len(pair) == 2:
            low, high = (_numbers(frame, pair[role]) for role in ("lower-limit", "upper-limit"))
            count = _numbers(frame, owner)
            found |= set(pair.values()) if np.mean((low > count) | (high < count)) < 0.2 else set()
    return found


def _is_main(frame: Frame, column: int, columns: list[int]) -> bool:
    name = frame.own_name(column)
    if len(frame.parts[column]) > 1 or frame.cells(column).kind == "empty":
        return False
    # Beside S and W, N is the north.
    is_bearing = len(name) == 1 and sum(len(frame.own_name(c)) <= 2 for c in columns) > 1
    if is_bearing or (name == "n" and column != columns[0]):
        return False
    # “Nests” holds “Active nests”.
    others = (frame.own_name(other).lower() for other in columns if other != column)
    holds = meanings.THINGS.make_up(name) and all(name.lower() in o.split() for o in others)
    return holds or meanings.is_plain_count(name)


def _is_total_of(frame: Frame, total: int, others: list[int]) -> bool:
    """Whether the others are sites, and this their total, which may hold a few more."""
    own, parts = _numbers(frame, total), sum(np.nan_to_num(_numbers(frame, c)) for c in others)
    if not words.is_summary(frame.own_name(total)):
        return len(others) > 1 and len(own) > 3 and np.allclose(own, parts)
    both = (own > 0) & (np.asarray(parts) > 0)
    if not both.any():
        return True
    ratio = float(np.median(own[both] / np.asarray(parts)[both]))
    are_stages = any(meanings.stage_of(frame.own_name(column)) for column in others)
    closes_list = len(others) > 1 and total > others[-1] and not are_stages
    return ratio > 0.9 and (ratio < 1.1 or closes_list)


def _unlike_counts(frame: Frame, columns: list[int]) -> list[int]:
    """Among columns of whole numbers, those that are nearly all small fractions."""
    odd, whole = [], False
    for column in columns:
        texts = frame.cells(column).texts[:100]
        if all(map(str.isdecimal, filter(None, texts))):
            whole |= len(texts) >= 4
            continue
        if all(map(_MAYBE_THOUSANDS.fullmatch, filter(None, texts))):
            # The question of the decimal mark settles these.
            continue
        sample = [parse_number(text) for text in texts]
        values = np.array([value for value in sample if value is not None and value == value])
        if len(values) < 4:
            continue
        fractions, name = np.mean(values % 1 != 0), frame.own_name(column)
        whole |= fractions == 0 and values.max() > 0
        named = meanings.is_placed(name) or (meanings.RATES | words.COUNT).within(name)
        if not named and (
            (fractions > 0.7 and np.median(values) < 10) or np.mean(values < 0) > 0.3
        ):
            odd.append(column)
    return odd if whole else []


def _are_they_counts(
    frame: Frame, kept: list[int], left: list[int], why: str, options: ImportOptions
) -> Doubt:
    return Doubt.about(
        Question(
            f"Which columns are counts? Left out {frame.titles(left, 4)}, as {why}.",
            "--count COLUMN, once for each",
            using(frame, f"Only {frame.titles(kept, 3)}", kept, options),
            using(frame, "Each column is a site", sorted(kept + left), options),
        )
    )


def _are_they_visits(frame: Frame, counts: Sequence[int], options: ImportOptions) -> Doubt:
    visits = replace(options, columns_are="visits")
    return Doubt.about(
        Question(
            f"Are {frame.titles(counts, 4)} repeat counts of the same animals? They were read so, "
            "and not added together as sites.",
            "--columns-are visits or sites",
            Answer("Visits: take the largest", replace(visits, duplicates="largest")),
            Answer("Visits: take their mean", replace(visits, duplicates="mean")),
            Answer("They are sites, to be added", replace(options, columns_are="sites")),
        )
    )


def _which_are_counts(
    frame: Frame, counts: Sequence[int], kind: str, options: ImportOptions
) -> Doubt:
    titles = frame.titles(counts, 4)
    singles = [using(frame, f"Only {frame.title(c)}", [c], options) for c in counts[:MOST_ANSWERS]]
    return Doubt.about(
        Question(
            f"Which columns are the counts? {titles} look like {kind}, so each was read as a unit "
            "of its own, and they are not added together.",
            "--count COLUMN, or --columns-are units or sites",
            Answer("Each is a unit of its own", replace(options, columns_are="units")),
            *singles,
            Answer("They are sites, to be added", replace(options, columns_are="sites")),
        )
    )
