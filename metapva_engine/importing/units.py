"""Units: species, or kinds of count, whose numbers are never added together."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Integers
from metapva_engine.importing import meanings, words
from metapva_engine.importing.frame import Frame, combinations, combined
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.roles import chosen_roles
from metapva_engine.importing.rows import left_out_notice
from metapva_engine.importing.values import is_blank
from metapva_engine.notices import Notice

MOST_KINDS = 30
UNHEADED_RANK = 9
_VARIABLE = words.Words("variable statistic parameter metric measure")
_LABEL = words.Words("name code")
_KIND = re.compile(
    "(count|survey|data|obs(ervation)?|organismquantity|measure(ment)?)?(type|units?)"
    "|(life)?stage|age(class|group)?|category|what(counted)?|object"
)
_ALL = words.Words("(sub)?totals? all sum combined")
_OF_ALL = words.Words("species spp taxa ages stages types sexes")


def chosen_columns(frame: Frame, options: ImportOptions) -> set[int]:
    names = (*options.site, *(options.count or ()), *filter(None, [options.year]))
    return {*chosen_roles(frame, options), *map(frame.find, names)}


def species_column(frame: Frame, taken: Collection[int]) -> int | None:
    """The column that names species best. None if the user has put one to another use."""
    ranks = {}
    for column in frame.columns:
        name = frame.own_name(column)
        rank = meanings.species_rank(name)
        if rank is None and column not in taken and _lists_species(frame, column):
            rank = UNHEADED_RANK
        if rank is not None and frame.cells(column).kind != "empty":
            ranks[column] = rank
    best = min(ranks, key=lambda c: ("" in frame.cells(c).texts, ranks[c]), default=None)
    return None if any(column in taken for column in ranks) else best


def unit_columns(frame: Frame, year: int | None, options: ImportOptions) -> tuple[int, ...]:
    """The chosen columns, and any that would otherwise mix species or kinds of count."""
    by = list(dict.fromkeys(map(frame.find, options.by)))
    for columns in _dividers(frame, year, options):
        named = ~frame.cells(columns[-1]).where(is_blank)
        units = unit_codes(frame, by)[named]
        if combinations(units, unit_codes(frame, columns)[named]) > combinations(units):
            by += [column for column in columns if column not in by]
    return tuple(by)


def unit_codes(frame: Frame, by: Sequence[int]) -> Integers:
    """A number for each row's unit. “Coho” and “coho” are one."""
    codes = [np.zeros(len(frame.body), np.int64)]
    for column in by:
        cells = frame.cells(column)
        numbered: dict[str, int] = {}
        numbers = [numbered.setdefault(_spelling(text), len(numbered)) for text in cells.texts]
        codes.append(np.array(numbers, np.int64)[cells.codes])
    return combined(*codes)


def unit_name(frame: Frame, by: Sequence[int], row: int) -> str:
    return " / ".join(frame.cells(c).text(row) or f"No {frame.reference(c)}" for c in by)


def means_all(text: str) -> bool:
    """Such as “Total” or “All species”."""
    opens_so = words.words_in(text)[:1] == ("total",)
    return opens_so or (_ALL.within(text) and (_ALL | _OF_ALL).make_up(text))


def without_total_units(
    frame: Frame, by: Sequence[int], options: ImportOptions, notices: list[Notice]
) -> Frame:
    for column in () if options.keep_totals else by:
        totals = frame.cells(column).where(means_all)
        if totals.any() and not totals.all():
            kind = f"of totals under {frame.title(column)}, which would count animals twice"
            notices.append(left_out_notice(frame, totals, kind))
            frame = frame.keeping(~totals)
        others = frame.cells(column).where(_is_no_count)
        if others.any() and not others.all() and _holds_kinds(frame, column):
            notices.append(left_out_notice(frame, others, "of other things than counts"))
            frame = frame.keeping(~others)
    return frame


def describe_units(
    frame: Frame, by: Sequence[int], units: Sequence[str], options: ImportOptions
) -> Iterator[Notice]:
    if len(units) < 2 or not by:
        return
    names = phrases.listing([f"“{unit}”" for unit in units], 4)
    yield Notice(
        f"Read a unit for each value of {frame.titles(by)}: {names}. "
        "Units are never added together.",
        "note",
    )
    chosen = set(map(frame.find, options.by))
    for column in by:
        if column not in chosen and _holds_kinds(frame, column):
            kinds = phrases.listing([f"“{text}”" for text in frame.cells(column).texts if text], 4)
            yield Notice(
                f"The counts differ in {frame.title(column)} ({kinds}). What was counted changes, "
                "so each kind has a series of its own."
            )


def is_measure_column(frame: Frame, column: int) -> bool:
    """Whether a column gives each count's unit of measure, such as pairs or birds per km."""
    measures = meanings.THINGS | meanings.RATES | words.COUNT
    texts = frame.cells(column).texts[:200]
    is_headed = words.Words("units?").make_up(frame.own_name(column))
    return is_headed and 2 * sum(map(measures.within, texts)) > sum(map(bool, texts))


def _spelling(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().replace("_", " ").rstrip(".")


def _dividers(frame: Frame, year: int | None, options: ImportOptions) -> Iterator[list[int]]:
    taken = chosen_columns(frame, options)
    if (species := species_column(frame, taken)) is not None:
        # With one row a year, numbers under “Species” say how many there were.
        one_a_year = year is not None and len(frame.cells(year).texts) == len(frame.body)
        if frame.cells(species).kind == "text" or not one_a_year:
            yield [*(c for c in frame.columns if _is_genus(frame, c, species)), species]
    for column in frame.columns:
        if column in taken or not _holds_kinds(frame, column):
            continue
        if year is None and is_measure_column(frame, column):
            # A row is a whole series, so its measure cannot change. Such rows are indices.
            continue
        stages = set(map(meanings.stage_of, filter(None, frame.cells(column).texts)))
        # Adults and young may be added on request, but not nests and the birds on them.
        if options.duplicates != "sum" or not stages <= {"young", "grown"}:
            yield [column]


def _lists_species(frame: Frame, column: int) -> bool:
    """By its values, under a header that does not say otherwise."""
    name, texts = frame.own_name(column), frame.cells(column).texts[:100]
    if "" in texts or frame.cells(column).kind != "text":
        return False
    if (words.SITE | words.NOT_A_COUNT).within(name) and not _LABEL.make_up(name):
        return False
    return all(len(text) < 60 for text in texts) and meanings.are_species(texts)


def _is_genus(frame: Frame, column: int, species: int) -> bool:
    if words.words_in(frame.own_name(column)) != ("genus",):
        return False
    return all(text.isalpha() and text.islower() for text in frame.cells(species).texts if text)


def _holds_kinds(frame: Frame, column: int) -> bool:
    """Whether a column says what was counted, and the things are not alike."""
    name, cells = frame.own_name(column), frame.cells(column)
    if cells.kind != "text" or len(cells.texts) > MOST_KINDS:
        return False
    texts = [text for text in cells.texts if not is_blank(text)]
    things = [text for text in texts if (meanings.THINGS | meanings.RATES).within(text)]
    if _VARIABLE.make_up(name):
        return True
    if len(things) < 2 or all(map(meanings.SEXES.make_up, things)):
        return False
    if _KIND.fullmatch("".join(words.words_in(name))):
        return 2 * len(things) >= len(texts)
    # Under any other header, every row must say what was counted, and no more.
    plain = [text for text in cells.texts if meanings.THINGS.make_up(text) or _is_no_count(text)]
    return len(plain) == len(cells.texts) and any(map(meanings.STRUCTURES.within, things))


def _is_no_count(text: str) -> bool:
    is_error = words.UNCERTAINTY.make_up(text)
    return is_error or words.CONDITIONS.within(text) or meanings.is_measurement(text)
