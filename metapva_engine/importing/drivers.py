"""Drivers from a table: a column for each, or a row of twelve months for each year."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.drivers import MONTHS, Driver
from metapva_engine.importing.files import read_sheet
from metapva_engine.importing.frame import Cells, Frame
from metapva_engine.importing.sheet import Sheet
from metapva_engine.importing.values import decimal_mark, is_blank, parse_number, parse_year
from metapva_engine.notices import InputError, Notice

MISSING_CODES = (
    99.9,
    99.99,
    999,
    999.9,
    9999,
    -9.9,
    -9.99,
    -99,
    -99.9,
    -99.99,
    -999,
    -999.9,
    -9999,
)
# A code is taken as one only if it is this many times as far from the middle as any other value.
FAR_OUT = 2
LOOKED_AT = 200
_YEAR_TITLE = re.compile(r".*(year|date|time|season).*|yr|yy+", re.IGNORECASE)
_MONTH_TITLE = re.compile(r"months?|mon|mo|mm", re.IGNORECASE)
_NOT_A_DRIVER = re.compile(r"day|dd|id|site|station", re.IGNORECASE)
_YEAR_AND_MONTH = re.compile(r"(\d{4})(?:[-/](\d\d?)(?:[-/]\d\d?\b.*)?|(\d\d)(?:\d\d)?)")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.]\d{4}\b.*")


@dataclass(frozen=True)
class ReadDrivers:
    drivers: tuple[Driver, ...]
    notices: tuple[Notice, ...]


def read_drivers(path: str | Path) -> ReadDrivers:
    """Every column of numbers beside the years, or one driver if those columns are the months."""
    sheet, name = read_sheet(path), Path(path).stem
    frame, year = _find_table(sheet, Path(path).name)
    columns, notices = number_columns(frame, year), list(sheet.notices)
    if by_month := _month_columns(frame, columns):
        title = " ".join(filter(None, sheet.rows[0])).rstrip(": ")
        has_title = frame.header[:1] > (0,) and 0 < len(title) <= 40
        drivers = [_across(frame, year, by_month, title if has_title else name, notices)]
        if others := [each for each in columns if each not in by_month]:
            notices.append(
                Notice(f"Beside the months, {frame.titles(others)} was not read.", "note")
            )
    else:
        drivers = [column_driver(frame, year, each, notices, name) for each in columns]
    if not drivers:
        raise InputError(f"“{Path(path).name}” has no column of numbers beside its years.")
    return ReadDrivers(tuple(drivers), tuple(notices))


def number_columns(frame: Frame, year: int, taken: Collection[int] = ()) -> list[int]:
    return [
        column
        for column, name in enumerate(frame.names)
        if column != year and column not in taken and frame.cells(column).kind == "numbers"
        if not (_MONTH_TITLE.fullmatch(name) or _NOT_A_DRIVER.fullmatch(name))
        if not frame.cells(column).where(lambda text: _year(text) is not None).all()
        or not _YEAR_TITLE.fullmatch(name)
    ]


def column_driver(
    frame: Frame, year: int, column: int, notices: list[Notice], file_name: str = ""
) -> Driver:
    """Rows of one year, or of one month if they are dated, are averaged."""
    name = frame.names[column] or f"{file_name} {frame.title(column)}".strip()
    values, months = _without_codes(_numbers(frame, column), name, notices), _months(frame, year)
    years = frame.cells(year).convert(_year).astype(int)
    if months is None:
        return _gathered(name, years, 0 * years, values, 1, notices)
    return _gathered(name, years, months - 1, values, len(MONTHS), notices)


def _find_table(sheet: Sheet, file_name: str) -> tuple[Frame, int]:
    """The rows that have a year, under the nearest row above them that has none."""
    top = list(sheet.rows[:LOOKED_AT])
    dated = [sum(_year(row[at]) is not None for row in top) for at in range(sheet.width)]
    if max(dated, default=0) < 3:
        raise InputError(
            f"“{file_name}” has no column of years. A driver needs a row for each year or month."
        )
    rivals = [at for at, count in enumerate(dated) if 2 * count > max(dated)]
    titled = (at for at in rivals if any(_YEAR_TITLE.fullmatch(row[at]) for row in top))
    year = next(titled, rivals[0])
    body = np.flatnonzero(Cells.of(sheet.rows, year).where(lambda text: _year(text) is not None))
    # NOAA's PSL files open with a line that holds only their first and last years.
    opening = list(filter(None, sheet.rows[int(body[0])]))
    if sheet.width > len(MONTHS) and len(opening) == 2 and all(map(parse_year, opening)):
        return Frame(sheet, (), ((),) * sheet.width, body[1:]), year
    above = [at for at in range(body[0]) if sum(map(bool, sheet.rows[at])) > 1]
    header = tuple(
        ([at for at in above if _YEAR_TITLE.fullmatch(sheet.rows[at][year])] or above)[-1:]
    )
    titles = sheet.rows[header[0]] if header else ("",) * sheet.width
    return Frame(sheet, header, tuple((each,) * bool(each) for each in titles), body), year


def _year(text: str) -> int | None:
    dated = _YEAR_AND_MONTH.fullmatch(text)
    return parse_year(dated[1] if dated and _month_of_date(text) else text)


def _month(text: str) -> int | None:
    if (name := text[:3].capitalize()) in MONTHS and text.rstrip(".").isalpha():
        return MONTHS.index(name) + 1
    number = parse_number(text)
    return int(number) if number in range(1, 13) and number else None


def _month_of_date(text: str) -> int | None:
    if dated := _YEAR_AND_MONTH.fullmatch(text):
        return _month(dated[2] or dated[3] or "")
    return next(filter(None, map(_month, re.findall(r"[^\W\d]{3,}", text))), None)


def _months(frame: Frame, year: int) -> Integers | None:
    """Each row's month, or None if the rows are years. One date a year is a yearly series."""
    dates = frame.cells(year)
    titled = [at for at, name in enumerate(frame.names) if _MONTH_TITLE.fullmatch(name)]
    if len(set(map(_year, dates.texts))) == (len(frame.body) if titled else len(dates.texts)):
        return None
    column = titled[0] if titled else year
    if titled:
        months = frame.cells(column).convert(_month)
    elif all(map(_DAY_AND_MONTH.fullmatch, dates.texts)):
        months = _months_beside_days(dates)
    else:
        months = dates.convert(_month_of_date)
    if np.isnan(months).any():
        place = frame.quote(int(np.isnan(months).argmax()), column)
        raise InputError(f"Cell {place} gives no clear month. Write dates like 1998-03-01.")
    return months.astype(int)


def _months_beside_days(dates: Cells) -> Floats:
    """Of the two numbers before the year, the month never passes 12, and the day may not vary."""
    pairs = np.array([re.findall(r"\d+", text)[:2] for text in dates.texts], float)
    could_be = (pairs.max(axis=0) <= len(MONTHS)) & (pairs.min(axis=0) >= 1)
    could_be &= np.ptp(pairs, axis=0) > 0
    months = pairs[:, could_be.argmax()] if could_be.sum() == 1 else np.full(len(pairs), np.nan)
    return np.asarray(months[dates.codes])


def _month_columns(frame: Frame, columns: Sequence[int]) -> dict[int, int]:
    """The month that each column holds, if the table has a column for each."""
    if not frame.header:
        return dict(zip(columns, range(1, 13), strict=True)) if len(columns) == len(MONTHS) else {}
    named = {each: month for each in columns if (month := _month(frame.names[each]))}
    return named if len(set(named.values())) == len(named) >= 3 else {}


def _across(
    frame: Frame, year: int, by_month: dict[int, int], name: str, notices: list[Notice]
) -> Driver:
    values = np.concatenate([_numbers(frame, column) for column in by_month])
    years = np.tile(frame.cells(year).convert(_year).astype(int), len(by_month))
    months = np.repeat(list(by_month.values()), len(frame.body)) - 1
    # Months that open the row, as October does a water year, belong to the year before.
    years -= months > months[-1]
    if (months > months[-1]).any():
        text = f"The months before January in each row of “{name}” were put in the year before."
        notices.append(Notice(text))
    return _gathered(
        name, years, months, _without_codes(values, name, notices), len(MONTHS), notices
    )


def _numbers(frame: Frame, column: int) -> Floats:
    cells = frame.cells(column)
    mark = decimal_mark(cells.texts) or (
        "comma" if frame.sheet.separator == "semicolon" else "point"
    )
    for text in cells.texts:
        if not is_blank(text) and parse_number(text, mark) is None:
            place = frame.quote(int(cells.where(text.__eq__).argmax()), column)
            raise InputError(f"Cell {place} is not a number. Correct it, or leave it blank.")
    return cells.convert(lambda text: math.nan if is_blank(text) else parse_number(text, mark))


def _without_codes(values: Floats, name: str, notices: list[Notice]) -> Floats:
    is_code = np.isin(values, MISSING_CODES)
    if (others := values[~is_code & np.isfinite(values)]).size:
        middle = np.median(others)
        is_far = np.abs(values - middle) > FAR_OUT * np.abs(others - middle).max()
        is_code &= is_far | ((values < -99 + 1e-9) & (others.min() >= 0))
    if is_code.any():
        codes = phrases.listing([f"{each:g}" for each in np.unique(values[is_code])])
        notices.append(Notice(f"In “{name}”, {codes} was read as missing.", "note"))
    return np.where(is_code, np.nan, values)


def _gathered(
    name: str, years: Integers, months: Integers, values: Floats, width: int, notices: list[Notice]
) -> Driver:
    if not (known := np.isfinite(values)).any():
        raise InputError(f"“{name}” has no values.")
    years, values = years[known], values[known]
    places = (years - years.min()) * width + months[known]
    size = (np.ptp(years) + 1) * width
    counts = np.bincount(places, minlength=size)
    means = np.bincount(places, values, size) / np.where(counts, counts, np.nan)
    if not np.allclose(means[places], values):
        period = "month" if width > 1 else "year"
        notices.append(Notice(f"“{name}” has several values in a {period}, so their mean is used."))
    return Driver(name=name, first_year=int(years.min()), values=means.reshape(-1, width))
