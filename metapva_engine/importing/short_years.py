"""Years that only their place shows to be years: 98, '98, 98/99, 12-May-98, and dates as numbers.

Any of these could be a small count, so they are looked for only under a header such as “Year”, or
in a row at the top. They are then written out in full, and the sheet is read like any other.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from metapva_engine import phrases
from metapva_engine.importing import words
from metapva_engine.importing.frame import Cells
from metapva_engine.importing.grid import Row
from metapva_engine.importing.header import (
    Sample,
    is_close_run,
    names_years,
    plain_frame,
    sample_of,
    year_columns,
)
from metapva_engine.importing.options import Answer, ImportOptions, Question
from metapva_engine.importing.sheet import Sheet, cell_name
from metapva_engine.importing.values import MONTH, TIME, header_year, is_number, parse_year
from metapva_engine.notices import Notice
from metapva_engine.progress import report_progress

# The years of a study are not numbered from as high as this.
LOWEST_SURE_YEAR = 50
LAST_DAY = 31
FEWEST_YEARS_ACROSS = 3
# So many counts do not run on like years by chance.
FEWEST_IN_A_RUN = 4
# More than there are days in a century.
MOST_TEXTS = 40_000
DECIMAL_YEAR = re.compile(r"((?:1[5-9]|2[01])[0-9]{2})[.,]([0-9]*[1-9][0-9]*)")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_BARE = re.compile(r"\[?([0-9]{1,2})(?:[.,]0)?\]?[*†‡a-z]?")
_CLIPPED = re.compile(r"['’‘`]([0-9]{2})[*†‡a-z]?")
_SEASON = re.compile(r"['’‘]?([0-9]{2})[-–/]['’‘]?([0-9]{2})[*†‡a-z]?")
_DATE = re.compile(
    rf"(?:(\d\d?)[-/.]\d\d?[-/.]|(?:\d\d?[-/ ]?)?{MONTH}[-/ ])(\d\d){TIME}",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Short:
    """Two digits for each text. `are_bare` digits could also number the years of a study."""

    digits: dict[str, int]
    is_sure: bool
    are_bare: bool = False


def spell_out_years(sheet: Sheet, options: ImportOptions, notices: list[Notice]) -> Sheet:
    sample = sample_of(sheet, max(options.header[0] - 1, 0) if options.header else 0)
    if not options.year and any(map(_runs_in_full, sample.values())):
        return sheet
    headed = [] if options.layout == "years-across" else _headed_columns(sheet, sample, options)
    in_full = {
        column
        for column in year_columns(sample)
        if column in dict(headed)
        or (not options.year and _runs_in_full(row[column] for row in sample.values()))
    }
    for column, start in headed:
        name = sheet.rows[start - 1][column] if start else ""
        if in_full and words.words_in(name) != ("year",) and column not in in_full:
            continue
        cells = Cells.of(sheet.rows[start:], column)
        if years := _column_years(cells, name, column, start, options):
            notices.append(_notice(years, options))
            spellings = {text: _spelling(text, year) for text, year in years.items()}
            rows = np.arange(start, len(sheet.rows))
            return replace(sheet, rows=sheet.rows.respelling(column, rows, spellings))
    if in_full or options.year or options.layout in ("long", "years-down"):
        return sheet
    # Below a full header with “Year” in it come the counts, which may be as small as years.
    widest = max((len(row) - row.count("") for row in sample.values()), default=0)
    starts = [s for _, s in headed if len(set(sheet.rows[s - 1]) - {""}) == widest]
    top = {index: row for index, row in sample.items() if not starts or index < min(starts)}
    return _spelt_out_across(sheet, top, options, notices)


def _spelling(text: str, year: int) -> str:
    """A decimal year becomes a date, which still tells visits and seasons apart."""
    if not (found := DECIMAL_YEAR.fullmatch(text)):
        return str(year)
    days = min(math.ceil(365 * float(f"0.{found[2]}")), 364)
    return (date(year, 1, 1) + timedelta(days)).isoformat()


def _runs_in_full(cells: Iterable[str]) -> bool:
    report_progress()
    years = list(dict.fromkeys(filter(None, map(header_year, cells))))
    return len(years) >= FEWEST_IN_A_RUN and _run_on(years)


def _run_on(years: list[int]) -> bool:
    steps = np.diff(years)
    return set(steps) <= {1, 2, 3} or set(-steps) <= {1, 2, 3}


def _headed_columns(sheet: Sheet, sample: Sample, options: ImportOptions) -> list[tuple[int, int]]:
    """Each column that is headed or chosen as the years, and the row where its values start."""
    found: dict[int, int] = {}
    for index, row in sample.items():
        report_progress()
        if len(row) - row.count("") < 2 or (not options.year and _years_in_full(row) > 1):
            continue
        for column, cell in enumerate(row):
            named = names_years(cell) or _names_decimal_years(sample, index, column)
            if cell.casefold() == options.year.casefold() if options.year else named:
                found.setdefault(column, index + 1)
    if options.year and not found:
        frame = plain_frame(sheet, options)
        found = dict.fromkeys(frame.matches(options.year), max(frame.header, default=-1) + 1)
    return list(found.items())


def _names_decimal_years(sample: Sample, row: int, column: int) -> bool:
    if sample[row][column].lower() not in ("time", "t"):
        return False
    return any(DECIMAL_YEAR.fullmatch(below[column]) for below in sample.values())


def _column_years(
    cells: Cells, name: str, column: int, start: int, options: ImportOptions
) -> dict[str, int]:
    texts = [text for text in cells.texts[:MOST_TEXTS] if len(text) < 24 and re.search(r"\d", text)]
    decimals = {text: int(found[1]) for text in texts if (found := DECIMAL_YEAR.fullmatch(text))}
    if decimals and is_close_run(decimals.values()):
        return decimals
    if words.DATE.within(name) or options.year:
        dates = {text: day.year for text in texts if (day := day_of_number(text))}
        if 2 * len(dates) > len(texts):
            return dates
    # Beside years in full, a bare 1 is more likely the number of a footnote.
    in_full = [text for text in texts if parse_year(text)]
    short = _short_years(list(filter(_CLIPPED.fullmatch, texts)) if in_full else texts)
    if short is None or 2 * (len(short.digits) + len(in_full)) <= len(texts):
        return {}
    row = start + int((cells.codes == cells.texts.index(next(iter(short.digits)))).argmax())
    return _settled(short, cell_name(row, column), options)


def _spelt_out_across(
    sheet: Sheet, sample: Sample, options: ImportOptions, notices: list[Notice]
) -> Sheet:
    for index, row in sample.items():
        report_progress()
        if _years_in_full(row) and len(row) - row.count("") > 1:
            return sheet
        texts = [cell for cell in row if is_number(cell) or _short_years([cell])]
        if len(texts) < FEWEST_YEARS_ACROSS:
            continue
        short = _short_years(texts)
        if short is None or len(short.digits) < len(texts):
            return sheet
        if not _run_on(list(_with_century(short.digits).values())):
            return sheet
        digits = sorted(short.digits.values())
        if short.are_bare and is_close_run(digits):
            # These could as well be the numbers of sites, or a first row of counts.
            if year_columns(sample) and not options.layout:
                return sheet
            short = replace(short, is_sure=False)
        place = cell_name(index, row.index(texts[0]))
        if not (years := _settled(replace(short, are_bare=False), place, options)):
            return sheet
        notices.append(_notice(years, options))
        spelt = tuple(str(years.get(cell, cell)) for cell in row)
        return replace(sheet, rows=sheet.rows.with_row(index, spelt))
    return sheet


def _years_in_full(row: Row) -> int:
    return sum(map(bool, map(parse_year, row)))


def _short_years(texts: list[str]) -> _Short | None:
    marked = {text: int(found[1]) for text in texts if (found := _marked_year(text))}
    bare = {text: int(found[1]) for text in texts if (found := _BARE.fullmatch(text))}
    dates = {text: found for text in texts if (found := _DATE.fullmatch(text))}
    if len(dates) > len(marked) + len(bare):
        # Only a number that cannot be a day shows which end of a date is the year.
        for end in (2, 1):
            digits = {text: int(found[end] or 1) for text, found in dates.items()}
            if not all(1 <= each <= LAST_DAY for each in digits.values()):
                return _Short(digits, is_sure=True)
        return _Short({text: int(found[2]) for text, found in dates.items()}, is_sure=False)
    if len(marked) >= len(bare):
        return _Short(marked, is_sure=True) if marked else None
    numbers = list(bare.values())
    turns = not is_close_run(numbers) and is_close_run(list(_with_century(bare).values()))
    is_late = is_close_run(numbers) and min(numbers) >= LOWEST_SURE_YEAR
    return _Short(bare | marked, is_sure=turns or is_late, are_bare=True)


def _marked_year(text: str) -> re.Match[str] | None:
    season = _SEASON.fullmatch(text)
    is_season = season and (int(season[1]) + 1) % 100 == int(season[2])
    return season if is_season else _CLIPPED.fullmatch(text)


def _settled(short: _Short, place: str, options: ImportOptions) -> dict[str, int]:
    """The calendar years, or none if the digits are to stay as they are."""
    years, digits = _with_century(short.digits), list(short.digits.values())
    may_be_numbered = short.are_bare and is_close_run(digits)
    if options.two_digit_years is not None:
        return years if options.two_digit_years else {}
    if short.is_sure:
        return years
    if may_be_numbered and min(digits) <= 1 and not any(re.match(r"0\d", text) for text in years):
        return {}
    text, year = next(iter(years.items()))
    span = phrases.year_span(min(years.values()), max(years.values()))
    answers = [Answer(f"The years are {span}", replace(options, two_digit_years=True))]
    flag = "--two-digit-years"
    if may_be_numbered:
        numbered = f"They are numbered {min(digits)} to {max(digits)}"
        answers.append(Answer(numbered, replace(options, two_digit_years=False)))
        flag += " or --numbered-years"
    raise Question(
        f"Cell {place} (“{text}”) could be the year {year}, but two digits leave a doubt. "
        "Say what the years are, or write them with four digits in the file.",
        flag,
        *answers,
        likely=not may_be_numbered,
    )


def _with_century(digits: Mapping[str, int]) -> dict[str, int]:
    """As late as can be without passing next year, and in one run if there is a way."""

    def ending_by(last: int) -> dict[str, int]:
        return {text: last - (last - short) % 100 for text, short in digits.items()}

    latest, distinct = date.today().year + 1, set(digits.values())
    ends = range(latest, latest - 100, -1)
    runs = (end for end in ends if is_close_run([end - (end - each) % 100 for each in distinct]))
    return ending_by(next(runs, latest))


def day_of_number(text: str) -> date | None:
    """From 19980512, or from 35927, which is how a spreadsheet stores that day."""
    if found := re.fullmatch(r"([0-9]{4})(0[1-9]|1[0-2])[0-3][0-9]", text):
        return date(int(found[1]), int(found[2]), 1) if parse_year(found[1]) else None
    if found := re.fullmatch(r"([1-5][0-9]{4})([.,][0-9]+)?", text):
        return _SPREADSHEET_EPOCH + timedelta(int(found[1]))
    return None


def _notice(years: Mapping[str, int], options: ImportOptions) -> Notice:
    first, last = min(years, key=years.__getitem__), max(years, key=years.__getitem__)
    ends = phrases.listing([f"“{text}” as {years[text]}" for text in dict.fromkeys((first, last))])
    if DECIMAL_YEAR.fullmatch(first):
        return Notice(f"Decimal years go by the year that they fall in. Read {ends}.", "note")
    text = f"The years were not written in full. Read {ends}."
    if options.two_digit_years:
        return Notice(text, "note")
    return Notice(f"{text} If that is wrong, write them with four digits in the file.")
