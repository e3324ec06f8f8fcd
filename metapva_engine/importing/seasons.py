"""Seasons that cross the new year, so that December and the January after it are one year."""

import calendar
import re
from dataclasses import replace
from functools import partial

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.importing import words
from metapva_engine.importing.frame import Cells, Frame, combinations
from metapva_engine.importing.options import Answer, Doubt, ImportOptions, Question
from metapva_engine.importing.sheet import Sheet
from metapva_engine.importing.short_years import day_of_number
from metapva_engine.importing.values import parse_year
from metapva_engine.notices import InputError, Notice

SEASON = words.Words("season winter saison temporada")
# Counts pause for at least this many months between seasons, and for fewer within one.
SHORTEST_PAUSE = 3
_MONTH_NAMES = (
    "jan|ene f[eé][bv] m[aä]r a[pvb]r ma[yi] jun|juin jul|juil a[ugo] sep o[ck]t nov d[eéi][cz]"
)
_YEAR_FIRST = re.compile(r"\d{4}(?:[-/.](\d\d?)[-/.]\d.*|-(\d\d)|年(\d\d?).*)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(?:(\d\d?)[-/.] ?\d{2,4}|\d{4})\b.*")


def by_season(
    frame: Frame, written: Sheet, year: int, options: ImportOptions, notices: list[Notice]
) -> Frame:
    """`written` is the sheet before any short years were spelt out, which loses their months."""
    column, months = _months(frame, written, year)
    start = options.season_start
    if np.isnan(months).all():
        if start and start > 1:
            raise InputError(
                "A season's start needs the month of each count, and no column gives it beyond "
                "doubt. Write dates as 1998-12-28, or add a column headed “Month”."
            )
        return frame
    if start is None:
        start = _likely_start(months)
        if start == 1 or _joins_yearly_counts(frame, column, year, months < start):
            return frame
        notices.append(_season_or_calendar(frame.title(column), start, months, options))
    elif start > 1:
        text = f"Seasons start in {calendar.month_name[start]}, and go by their first year."
        notices.append(Notice(text, "note"))
    late = np.zeros(len(frame.sheet.rows), bool)
    late[frame.body] = months < start
    return replace(frame, in_second_year=late) if late.any() else frame


def _months(frame: Frame, written: Sheet, year: int) -> tuple[int, Floats]:
    """The column that gives months, and each row's."""
    none = year, np.full(len(frame.body), np.nan)
    for cells in (frame.cells(year), Cells.of(written.rows.taking(frame.body), year)):
        if np.isfinite(months := _months_of_dates(cells)).any():
            return year, months
    texts = frame.cells(year).texts[:200]
    if SEASON.within(frame.names[year]) or any(re.search(r"\d[-–/]\d", text) for text in texts):
        return none
    years = frame.cells(year).convert(parse_year)
    for column in frame.columns:
        if column != year and words.words_in(frame.own_name(column))[-1:] == ("date",):
            dated = frame.cells(column).convert(parse_year)
            if words.NOT_THE_YEAR.within(frame.own_name(column)) or np.isnan(dated).all():
                continue
            # Years that differ from their dates are seasons already.
            differ = (abs(dated - years) > 0).any()
            return none if differ else (column, _months_of_dates(frame.cells(column)))
    for column in frame.columns:
        if words.Words("month mon mois mes monat").make_up(frame.own_name(column)):
            return column, frame.cells(column).convert(_month)
    return none


def _months_of_dates(cells: Cells) -> Floats:
    """Only a number over 12 shows whether the day or the month comes first."""
    pairs = [found for text in cells.texts if (found := _YEAR_LAST.fullmatch(text)) and found[2]]
    fitting = [part for part in (1, 2) if all(int(found[part]) <= 12 for found in pairs)]
    # 2001-02 may be February, but not where all such cells could be seasons.
    short = [text for text in cells.texts if re.fullmatch(r"\d{4}-\d\d", text)]
    seasons = all(int(text[5:]) == (int(text[:4]) + 1) % 100 for text in short)
    if (pairs and len(fitting) != 1) or (short and seasons):
        return np.full(len(cells.codes), np.nan)
    return cells.convert(partial(_month_of_date, fitting[0]))


def _month_of_date(part: int, text: str) -> int | None:
    if found := _YEAR_FIRST.fullmatch(text):
        return _month(next(filter(None, found.groups())))
    if found := _YEAR_LAST.fullmatch(text):
        return _month(found[part] if found[2] else found[1])
    if day := day_of_number(text):
        return day.month
    names = (_month(word) for word in words.words_in(text))
    return next(filter(None, names), None) if re.search(r"\d", text) else None


def _month(text: str) -> int | None:
    if re.fullmatch("[0-9]{1,2}", text):
        return int(text) if 1 <= int(text) <= 12 else None
    forms = enumerate(_MONTH_NAMES.split(), 1)
    return next((month for month, form in forms if re.match(form, text.lower())), None)


def _likely_start(months: Floats) -> int:
    """The month that ends the longest pause, if the counts run on across the new year."""
    used = np.unique(months[np.isfinite(months)]).astype(int)
    pauses, at_new_year = np.diff(used) - 1, used[0] + 11 - used[-1]
    if at_new_year >= SHORTEST_PAUSE or pauses.max(initial=0) < SHORTEST_PAUSE:
        return 1
    return int(used[pauses.argmax() + 1])


def _joins_yearly_counts(frame: Frame, column: int, year: int, late: Flags) -> bool:
    """Whether calendar years have one date each, and seasons would not."""
    years = np.nan_to_num(frame.cells(year).convert(parse_year)).astype(np.int64)
    dates = combinations(years, frame.cells(column).codes, late.astype(np.int64))
    return dates == combinations(years) > combinations(years - late)


def _season_or_calendar(title: str, start: int, months: Floats, options: ImportOptions) -> Doubt:
    first, last = (calendar.month_name[m] for m in (start, int(months[months < start].max())))
    return Doubt.about(
        Question(
            f"The counts under {title} run from {first} to {last}. Does a season cross the new "
            f"year? They were read as seasons that start in {first}, each named by its first year.",
            f"--season-start {start}, or --season-start 1 for calendar years",
            Answer(f"Seasons start in {first}", replace(options, season_start=start)),
            Answer("Use calendar years", replace(options, season_start=1)),
        )
    )
