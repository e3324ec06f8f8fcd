"""Single cells as numbers, years and blanks."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from metapva_engine.importing.options import DecimalMark

BLANK_WORDS = re.compile(
    r"[-‐‑‒–—―−_.?*/ ]*|#?n[./ ]?[adsc]\.?|nan|null|missing|unk(nown)?|<na>|\\n|k\. ?a\.|s/d"
    r"|(not|no|un) ?(surveye?d?|counte?d?|data|sampled?|inspected|available|visited|recorded"
    r"|estimated?|monitored|done|run|conducted)"
    r"|sin datos?|sem dados|keine (daten|angabe)|pas de donn[eé]es|non compt[eé]",
    re.IGNORECASE,
)
NOT_SURVEYED = re.compile(
    r"(n[./ ]?[adsc]\.?$|(not|no|un) ?(survey|count|data|sampl|inspect|visit|monitor|done|run))",
    re.IGNORECASE,
)
SPREADSHEET_ERROR = re.compile(r"#[A-ZÄÖÜ¡¿/0]{2,12}[!?]|#NV")
# 1.234 and 1,234 are each a little over one in some countries and over a thousand in others.
TWO_WAY_NUMBER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")

CALENDAR_YEARS = range(1500, 2200)

_PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_WRITTEN: dict[DecimalMark, re.Pattern[str]] = {
    "point": re.compile(
        r"[-+]?(\d+|[1-9]\d{0,2}([, '’]\d{3})+|[1-9]\d?(,\d\d)+,\d{3}|(?=\.\d))"
        r"(\.\d*)?([eE][-+]?\d+)?"
    ),
    "comma": re.compile(r"[-+]?(\d+|[1-9]\d{0,2}([. '’]\d{3})+)(,\d+)?([eE][-+]?\d+)?"),
}
_MARK = r"[*†‡§#?+¹²³⁰⁴-⁹ᵃ-ᶻ]+"
# A lone k or M could be thousands or millions, so neither passes for a footnote.
_FOOTNOTED = re.compile(
    r"(?:[*†‡~≈]+|ca?\.)? ?[\[(]?(?P<number>[-+]?\d(?:[\d.,'’ ]*\d)?)[\])]? ?"
    rf"(?:{_MARK}|[a-jln-zA-JLN-Z](?:(?:, ?|/ ?)[a-z])*/?|(?<= )(?:\d/ ?)+|est\.?"
    r"|[\[(](?:[a-zA-Z.,* ]{1,20}|\d)[\])]|(?:±|\+/?-) ?(?P<margin>[\d.,]+) ?%?"
    r"|[\[(](?:± ?(?P<inner>[\d.,]+) ?%?|(?P<low>[\d.,]+) ?(?:[-–]|to) ?(?P<high>[\d.,]+))[\])])?"
)
_NOT_REALLY_ZERO = re.compile(r"0 ?[\[(]? ?([^\W\d][^\])]+)[\])]?")
_YEAR = r"(?:1[5-9]|2[01])\d\d"
_SEASON = re.compile(rf"({_YEAR}) ?[-–—/_] ?(\d{{1,2}}|\d{{4}})(?:{_MARK}|[a-z])?")
TIME = r"(?:[ T]\d\d?:\d\d.{0,16})?"
MONTH = r"(?:jan|ene|f[eé][bv]|m[aä]r|a[pvb]r|ma[yi]|ju[nli]|a[ugo]|sep|o[ck]t|nov|d[eéi][cz])\w*"
_DATE = re.compile(
    rf"({_YEAR})[-/.]\d\d?[-/.]\d\d?{TIME}|\d\d?[-/.] ?(?:\d\d?[-/.] ?)?({_YEAR}){TIME}"
    rf"|({_YEAR})年.{{0,8}}"
    rf"|(?:[a-z]+day,? )?(?:\d\d?\.?[- ]?)?{MONTH}\.?[- ]?(?:\d\d?,? )?({_YEAR}){TIME}",
    re.IGNORECASE,
)
_WORDED_YEAR = re.compile(
    r"(?:(?:winter|spring|summer|fall|autumn|season|year|[fbw]y) ?|')?(\d{4}(?:[-–/]\d+)?)"
    r"(?: (?:winter|spring|summer|fall|autumn|season|prelim(?:\.|inary)?|provisional))?",
    re.IGNORECASE,
)
# “2013 (forecast)” has the form of a year with a footnote.
_NOT_ONE_COUNT = re.compile("forecast|project|predict|goal|target|avg|average|mean", re.IGNORECASE)
_YEAR_IN_HEADER = re.compile(rf"\D{{0,24}}({_YEAR}(?:[-–/_.]\d\d(?:\d\d)?)?)\D{{0,24}}")
_DEGREES = re.compile(
    r"(\d{1,3}(?:\.\d+)?) ?[°º]? ?"
    r"(?:(\d\d?(?:\.\d+)?) ?['′] ?(?:(\d\d?(?:\.\d+)?) ?[\"″] ?)?)?([NSEW]?)"
)
_LONGEST_NUMBER = 60


def parse_number(cell: str, decimal: DecimalMark = "point") -> float | None:
    """NaN for a blank, and None for what is not a finite number.

    Decimal commas and thousands separators are understood. `decimal` matters only for a cell
    such as 1,234, which can be read both ways; `decimal_mark` finds it from the other cells.
    """
    text = cell.strip()
    if not text.isdecimal() and (decimal == "comma" or not _PLAIN.fullmatch(text)):
        text = " ".join(text.replace("−", "-").split())
        fitting = _marks_that_fit(text)
        if not fitting:
            return math.nan if BLANK_WORDS.fullmatch(text) else None
        comma = (decimal if decimal in fitting else fitting[0]) == "comma"
        text = re.sub(r"[. '’]" if comma else r"[, '’]", "", text).replace(",", ".")
    number = float(text)
    return number if math.isfinite(number) else None


def decimal_mark(cells: Iterable[str]) -> DecimalMark | None:
    """The decimal mark that the cells show. None if they show neither, or both."""
    marked = (without_footnote(cell) for cell in cells if "," in cell or "." in cell)
    shown = {fitting[0] for fitting in map(_marks_that_fit, marked) if len(fitting) == 1}
    return shown.pop() if len(shown) == 1 else None


def without_footnote(cell: str) -> str:
    """The number in a cell such as 45g, 120* or [300]. Any other cell comes back as it is."""
    found = len(cell) < _LONGEST_NUMBER and _FOOTNOTED.fullmatch(cell)
    return found["number"] if found else cell


def stated_error(cell: str) -> tuple[str, str, str] | None:
    """The margin, the lower limit and the upper limit in 350 ± 40 or 350 (280–440)."""
    found = len(cell) < _LONGEST_NUMBER and not cell.isdecimal() and _FOOTNOTED.fullmatch(cell)
    if not found:
        return None
    parts = found["margin"] or found["inner"] or "", found["low"] or "", found["high"] or ""
    return parts if any(parts) else None


def stands_for_blank(cell: str) -> bool:
    """Such as “0 (not surveyed)”."""
    found = _NOT_REALLY_ZERO.fullmatch(cell)
    return bool(found and (NOT_SURVEYED.match(found[1]) or BLANK_WORDS.fullmatch(found[1].strip())))


def is_blank(cell: str) -> bool:
    return not cell.isdecimal() and bool(
        BLANK_WORDS.fullmatch(cell) or SPREADSHEET_ERROR.fullmatch(cell)
    )


def is_number(cell: str) -> bool:
    return cell.isdecimal() or bool(_marks_that_fit(without_footnote(cell.replace("−", "-"))))


@lru_cache(maxsize=4096)
def parse_year(cell: str) -> int | None:
    """The year in 1998, 1998.0, [1998], 1998*, Spring 1998, a date, or a season such as 1998/99."""
    if cell.isdecimal():
        return int(cell) if len(cell) == 4 and int(cell) in CALENDAR_YEARS else None
    if _NOT_ONE_COUNT.search(cell):
        return None
    if (worded := _WORDED_YEAR.fullmatch(cell)) and worded[1] != cell:
        return parse_year(worded[1])
    if season := _SEASON.fullmatch(cell.strip("[]()")):
        year, end = int(season[1]), season[2]
        is_month = len(end) <= 2 and 1 <= int(end) <= 12
        return year if is_month or str(year + 1).endswith(end) else None
    # A survey that took several days is written 1998-05-01/1998-05-03.
    if date := _DATE.fullmatch(re.sub(r"^(\d{4}-\d\d-\d\d[^/]*)/\d.*", r"\1", cell)):
        return int(next(filter(None, date.groups())))
    number = parse_number(without_footnote(cell))
    return int(number) if number and number.is_integer() and int(number) in CALENDAR_YEARS else None


def header_year(cell: str) -> int | None:
    """As `parse_year`, but also from a header such as X1998 or “Count 1998”."""
    found = not cell.isdecimal() and _YEAR_IN_HEADER.fullmatch(cell)
    return parse_year(cell) or (parse_year(found[1].replace(".", "/")) if found else None)


def parse_degrees(text: str) -> float | None:
    """From 50°28'3"N or 126.3 W."""
    if not (found := _DEGREES.fullmatch(text.lstrip("-"))):
        return None
    size = sum(float(part or 0) / 60**place for place, part in enumerate(found.groups()[:3]))
    return -size if found[4] in ("S", "W") or text.startswith("-") else size


def spans_among(cells: Sequence[str]) -> set[str]:
    """Cells such as 2001-05 that stand for several years, where their neighbours are not months."""
    seasons = {cell: found for cell in cells if (found := _SEASON.fullmatch(cell))}
    later = {cell for cell, f in seasons.items() if 1 < int(f[2]) - int(f[1]) % 100 <= 10}
    plain = any(cell.isdecimal() and parse_year(cell) for cell in cells)
    return later if plain or not all(map(parse_year, seasons)) else set()


def _marks_that_fit(text: str) -> list[DecimalMark]:
    if len(text) > _LONGEST_NUMBER:
        return []
    return [mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(text)]
