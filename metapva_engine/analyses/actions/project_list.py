"""A manager's list of projects, from a file or the clipboard. A bad cell costs only its row."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from metapva_engine import phrases
from metapva_engine.importing import Sheet, decimal_mark, parse_number, parse_sheet, read_sheet
from metapva_engine.importing.money import money_mark, multiple_in, parse_money
from metapva_engine.importing.options import DecimalMark
from metapva_engine.importing.words import Words, words_in
from metapva_engine.notices import InputError, Notice, require_range
from metapva_engine.risk.action_options import unused_name
from metapva_engine.risk.funding_options import (
    GAIN_LIMITS,
    LARGEST_SUM,
    MOST_PROJECTS,
    Candidate,
    Fixed,
    Funding,
)

# A header goes to the first of these that it fits, so that “Low gain” is not the gain.
HEADERS = {
    "low": Words("low(er|est)? min(imum)? worst pessimistic"),
    "high": Words("high(er|est)? max(imum)? upper optimistic"),
    "price": Words("prices? costs? budget amount"),
    "gain": Words("gains? benefit improvement increase effect expected"),
    "where": Words("where patch(es)? sites? locations? places? streams? populations? colony"),
    "fixed": Words("fix(ed)? force(d)? lock(ed)?"),
    "rate": Words("rate"),
    "name": Words("name projects? actions? title description"),
}
NEEDED = ("name", "where", "price", "gain")
# The columns of a list that has no headers.
USUAL_ORDER = (*NEEDED, "low", "high")
FIXINGS: dict[str, Fixed] = {"": "free", "free": "free", "in": "in", "yes": "in", "out": "out"}
HEADER_ROWS = 20
# A spreadsheet keeps 2% as 0.02, so gains that are all below this may be shares.
SHARE_LIKE = 0.002
COLUMNS_WANTED = "A list of projects needs columns headed name, patch, price and gain."


@dataclass(frozen=True)
class ProjectList:
    """`rows` are the projects' rows in the file, counted from 1."""

    projects: tuple[Candidate, ...]
    rows: tuple[int, ...]
    currency: str
    notices: tuple[Notice, ...]

    def added_to(self, funding: Funding) -> Funding:
        projects = list(funding.projects)
        for each in self.projects:
            projects.append(replace(each, name=unused_name(each.name, {p.name for p in projects})))
        return replace(funding.in_currency(self.currency), projects=tuple(projects))


def read_project_list(path: Path) -> ProjectList:
    return _listed(read_sheet(path, suits=lambda sheet: _header_of(sheet) is not None))


def pasted_project_list(text: str) -> ProjectList:
    return _listed(parse_sheet(text, "tab" if "\t" in text else None))


def parse_gain(text: str, decimal: DecimalMark = "point") -> float | None:
    """A percentage as a share, or None for a blank."""
    number = parse_number(text.strip().removesuffix("%"), decimal)
    if number is None:
        raise InputError(f"“{text}” is not a gain. Write it in percent, like 2 or 2.5%.")
    if math.isnan(number):
        return None
    require_range("A gain, in percent,", number, *(100 * each for each in GAIN_LIMITS))
    return round(number / 100, 14)


def parse_fixed(text: str) -> Fixed:
    if (word := text.strip().lower()) not in FIXINGS:
        raise InputError(f"“{text}” does not fix a project. Write “in”, “out” or nothing.")
    return FIXINGS[word]


def _columns_of(row: Sequence[str]) -> dict[str, int]:
    """The plainest header wins a role: “Cost” before “Cost per mile”."""
    columns: dict[str, int] = {}
    for place in sorted(range(len(row)), key=lambda place: len(words_in(row[place]))):
        fitting = [role for role, words in HEADERS.items() if words.within(row[place])]
        # A low cost is neither the price nor a low gain.
        if fitting and not (fitting[0] in ("low", "high") and "price" in fitting):
            columns.setdefault(fitting[0], place)
    return columns


def _header_of(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    found = enumerate(map(_columns_of, sheet.rows[:HEADER_ROWS]))
    return next(((row, each) for row, each in found if {"price", "gain"} <= each.keys()), None)


def _unheaded(sheet: Sheet) -> tuple[int, dict[str, int]]:
    first = next((row for row in sheet.rows if any(row)), ())
    if not len(NEEDED) <= len(first) <= len(USUAL_ORDER) or len(_columns_of(first[2:])) > 0:
        raise InputError(COLUMNS_WANTED)
    return -1, dict(zip(USUAL_ORDER, range(len(first)), strict=False))


def _listed(sheet: Sheet) -> ProjectList:
    header, columns = _header_of(sheet) or _unheaded(sheet)
    filled = {at + 1: row for at, row in enumerate(sheet.rows) if at > header and any(row)}
    require_range("The number of projects", len(filled), 1, MOST_PROJECTS)
    rows = {at: {role: row[place] for role, place in columns.items()} for at, row in filled.items()}
    titles = sheet.rows[header] if header >= 0 else ("",) * sheet.width
    reader = _RowReader(list(rows.values()), titles[columns["price"]], sheet.separator)
    projects = tuple(reader.read(number, cells) for number, cells in rows.items())
    notices = [*sheet.notices, *reader.notices(projects)]
    if header < 0:
        text = f"With no headers, the columns were read as {phrases.listing(list(columns))}."
        notices.append(Notice(text, "note"))
    if unused := [f"“{t}”" for at, t in enumerate(titles) if t and at not in columns.values()]:
        notices.append(Notice(f"Columns not used: {phrases.listing(unused)}.", "note"))
    return ProjectList(projects, tuple(rows), reader.currency, tuple(notices))


class _RowReader:
    """What one cell leaves open, such as whether 1.500 has decimals, the whole list may settle."""

    def __init__(self, rows: list[dict[str, str]], price_title: str, separator: str) -> None:
        prices = [row["price"] for row in rows]
        self._gains = [row.get(role, "") for row in rows for role in ("gain", "low", "high")]
        shown = decimal_mark(each.removesuffix("%").strip() for each in self._gains)
        usual: DecimalMark = "comma" if separator == "semicolon" else "point"
        self._price_mark = money_mark(prices) or shown or usual
        self._gain_mark = shown or usual
        self._title, self._scale = price_title, multiple_in(price_title)
        signs = Counter(
            sum_.currency for sum_ in map(parse_money, prices) if sum_ and sum_.currency
        )
        headed = next((sign for sign in "$€£¥" if sign in price_title), "")
        self.currency = signs.most_common(1)[0][0] if signs else headed
        self._problems: list[str] = []
        self._names: set[str] = set()

    def read(self, number: int, cells: dict[str, str]) -> Candidate:
        given = cells.get("name") or cells.get("where") or f"Row {number}"
        name = unused_name(given, self._names)
        self._names.add(name)
        values: dict[str, Any] = self._price(cells["price"])
        if name != given:
            self._problems.append(f"Row {number}: “{given}” is listed already, so it is “{name}”.")
        for role in ("gain", "low", "high", "fixed"):
            text = cells.get(role, "")
            try:
                is_gain = role != "fixed"
                values[role] = parse_gain(text, self._gain_mark) if is_gain else parse_fixed(text)
            except InputError as error:
                self._problems.append(f"Row {number}, “{name}”: {error} It was left blank.")
        where = cells.get("where", cells.get("name", ""))
        return Candidate(name=name, where=where, rate=cells.get("rate", ""), **values)

    def notices(self, projects: Sequence[Candidate]) -> list[Notice]:
        notices = [Notice(text) for text in self._problems]
        if self._scale != 1:
            text = f"Prices were multiplied by {self._scale:,.0f}, as “{self._title}” says."
            notices.append(Notice(text, "note"))
        largest = max(abs(each.gain or 0) for each in projects)
        if 0 < largest < SHARE_LIKE and not any("%" in each for each in self._gains):
            text = (
                f"Gains are read as percentages, so the largest is {phrases.percent(largest)}. "
                f"If you meant {phrases.percent(100 * largest)}, write them 100 times as large."
            )
            notices.append(Notice(text))
        return notices

    def _price(self, text: str) -> dict[str, Any]:
        money = parse_money(text, self._price_mark)
        if money and money.currency in ("", self.currency):
            has_multiple = multiple_in("".join(filter(str.isalpha, text))) != 1
            if (price := money.amount * (1 if has_multiple else self._scale)) <= LARGEST_SUM:
                return {"price": price}
        return {"unread_price": text}
