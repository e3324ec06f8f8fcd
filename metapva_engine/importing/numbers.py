"""Columns of counts as numbers, with a notice for each kind of cell that needed interpreting."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.importing.frame import PIECE, Frame
from metapva_engine.importing.meanings import RATES
from metapva_engine.importing.options import (
    Answer,
    DecimalMark,
    ImportOptions,
    Question,
    SuffixRule,
)
from metapva_engine.importing.rows import is_among
from metapva_engine.importing.sheet import MOST_DETAILS
from metapva_engine.importing.values import (
    SPREADSHEET_ERROR,
    TWO_WAY_NUMBER,
    decimal_mark,
    parse_number,
    stands_for_blank,
    stated_error,
    without_footnote,
)
from metapva_engine.importing.words import Words
from metapva_engine.notices import Notice, Severity
from metapva_engine.progress import report_progress

NEGATIVE_CODES = (-1, -9, -99, -999, -9999, -99999)
NINES = (999, 9999, 99999, 999999)
# The natural log of 500 million. Whole columns of smaller fractions are suspiciously like logs.
LARGEST_LOG = 20
_LOGS = Words("ln log(ged|s|e)?")
_SUFFIXED = re.compile(r"(\d[\d.,]*) ?([kKmM])")
_LETTERED = re.compile(r"\d[\d.,]* ?([a-jln-z])")
_MULTIPLES = {"k": 1e3, "m": 1e6}
_REMARKS: dict[str, tuple[str, Severity]] = {
    "coded": ("Read as not counted", "note"),
    "error": ("Spreadsheet errors were read as not counted", "warning"),
    "marked": ("Counts were kept without their footnote marks", "note"),
    "multiplied": ("k was read as thousands and m as millions", "note"),
    "no zero": ("A zero that says there was no survey was read as not counted", "warning"),
}


def choose_decimal(
    frame: Frame, columns: Sequence[int], options: ImportOptions, notices: list[Notice]
) -> DecimalMark:
    """The decimal mark, from whichever cells show it. It matters only for the likes of 1.234."""
    if options.decimal:
        return options.decimal
    two_way = next(_two_way_cells(frame, columns), None)
    if two_way is None:
        if any(decimal_mark([text]) == "comma" for text in _texts(frame, columns) if "," in text):
            notices.append(Notice("Numbers such as 12,5 were read with a decimal comma.", "note"))
        return "point"
    row, column = two_way
    text = without_footnote(frame.rows[row][column])
    shown = decimal_mark(_texts(frame, columns))
    # Counts are whole far more often than they have three decimals, and 1,234 is their usual form.
    plain = not any("." in each for each in _texts(frame, columns))
    usual = plain and frame.sheet.separator != "semicolon"
    readings = {mark: f"{parse_number(text, mark):.12g}" for mark in ("point", "comma")}
    if shown is None and not usual:
        raise Question(
            f"Cell {frame.quote(row, column)} could be {readings['point']} or {readings['comma']}. "
            "Choose the decimal mark.",
            "--decimal point or --decimal comma",
            Answer(f"It is {readings['point']}", replace(options, decimal="point")),
            Answer(f"It is {readings['comma']}", replace(options, decimal="comma")),
        )
    mark = shown or "point"
    if mark == "comma" or "," in text:
        said = f"Cell {frame.quote(row, column)} was read as {readings[mark]}, and others likewise."
        advice = "" if shown else " If the comma is a decimal mark, choose that."
        notices.append(Notice(said + advice, "note" if shown else "warning"))
    return mark


def read_count_columns(
    frame: Frame, columns: Sequence[int], options: ImportOptions, notices: list[Notice]
) -> Floats:
    """A row for each row of the body and a column for each of `columns`. NaN is a blank."""
    reader = _CountReader(
        replace(options, suffixes=options.suffixes or _suffix_rule(frame, columns))
    )
    values = np.empty((len(frame.body), len(columns)))
    for position, column in enumerate(columns):
        report_progress(position / len(columns))
        values[:, position] = frame.cells(column).convert(partial(reader.read, column))
    if reader.remarks["unreadable"]:
        raise _unreadable(frame, reader.remarks["unreadable"], options)
    for kind, (text, severity) in _REMARKS.items():
        if reader.remarks[kind]:
            notices.append(_remark(frame, reader.remarks[kind], text, severity))
    _check_nines(frame, columns, values, options)
    if options.logged:
        notices.append(Notice("The values were natural logs, and are now counts again.", "note"))
        return np.exp(values)
    return values


def doubt_about_logs(
    counts: Floats, headers: Sequence[str], options: ImportOptions
) -> Question | None:
    known = counts[np.isfinite(counts)]
    if options.logged is not None or len(known) < 3 or known.max() > LARGEST_LOG:
        return None
    headed = next(filter(_LOGS.make_up, headers), "")
    if not headed and any(map(RATES.within, headers)):
        return None
    if not headed and np.mean(known != np.round(known)) < 0.7:
        return None
    span = f"from {known.min():.3g} to {known.max():.3g}"
    clue = f"under “{headed}” run {span}" if headed else f"are fractions {span}"
    text = (
        f"The values {clue}. Are they already logs? Unless you say so, they are taken as counts, "
        "and logs would give a wrong trend."
    )
    as_counts = Answer("They are counts or an index", replace(options, logged=False))
    if re.search("10|2", headed):
        advice = "Only natural logs can be undone here, so turn these into counts in the file."
        return Question(f"{text} {advice}", "--not-logged", as_counts)
    as_logs = Answer("They are natural logs", replace(options, logged=True))
    undone = np.exp(known)
    is_proven = len(known) > 5 and np.mean(abs(undone - np.round(undone)) < 1e-3) > 0.9
    likely = bool(headed) or bool(is_proven)
    answers = (as_logs, as_counts) if likely else (as_counts, as_logs)
    return Question(text, "--logged or --not-logged", *answers, likely=likely)


class _CountReader:
    """Reads cells, and remembers those worth a remark as (column, text), by kind."""

    def __init__(self, options: ImportOptions) -> None:
        self.remarks: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._missing, self._decimal = options.missing, options.decimal or "point"
        self._suffixes = options.suffixes
        largest_log = math.log(LARGEST_COUNT)
        self._limits = (-largest_log, largest_log) if options.logged else (0, LARGEST_COUNT)

    def read(self, column: int, text: str) -> float:
        if not text:
            return math.nan
        if text.isdecimal() and not self._missing and float(text) <= self._limits[1]:
            return float(text)
        number, kind = self._interpret(text)
        if kind:
            self.remarks[kind].append((column, text))
        return number

    def _interpret(self, text: str) -> tuple[float, str]:
        if self._missing and is_among(self._missing, text):
            return math.nan, "coded"
        number, kind = parse_number(text, self._decimal), ""
        if stands_for_blank(text):
            return math.nan, "no zero"
        if number is None:
            kind = "" if stated_error(text) else "marked"
            number = parse_number(without_footnote(text), self._decimal)
        if self._suffixes and (found := _SUFFIXED.fullmatch(text)):
            number = parse_number(found[1], self._decimal)
            if number and self._suffixes == "multiples":
                number, kind = number * _MULTIPLES[found[2].lower()], "multiplied"
        if number is None:
            return math.nan, "error" if SPREADSHEET_ERROR.fullmatch(text) else "unreadable"
        if self._limits[0] <= number <= self._limits[1]:
            return number + 0.0, kind
        return math.nan, "coded" if math.isnan(number) or number in NEGATIVE_CODES else "unreadable"


def _suffix_rule(frame: Frame, columns: Sequence[int]) -> SuffixRule | None:
    """Among other letters, k and m are footnotes, if the numbers suit the rest as they stand."""
    texts = [text for text in _texts(frame, columns) if not text.isdecimal()]
    suffixed = [parse_number(found[1]) or 0 for t in texts if (found := _SUFFIXED.fullmatch(t))]
    letters = {found[1] for text in texts if suffixed and (found := _LETTERED.fullmatch(text))}
    if len(letters) < 2:
        return None
    others = [parse_number(without_footnote(text)) or 0 for text in _texts(frame, columns)]
    return "footnotes" if 1e3 * np.median(suffixed) > 10 * np.nanmax(others) else None


def _texts(frame: Frame, columns: Iterable[int]) -> Iterator[str]:
    for column in columns:
        texts = frame.cells(column).texts
        for start in range(0, len(texts), PIECE):
            report_progress()
            yield from texts[start : start + PIECE]


def _two_way_cells(frame: Frame, columns: Sequence[int]) -> Iterator[tuple[int, int]]:
    for column in columns:
        for code, text in enumerate(_texts(frame, [column])):
            if not text.isdecimal() and TWO_WAY_NUMBER.fullmatch(without_footnote(text)):
                yield int((frame.cells(column).codes == code).argmax()), column


def _places(frame: Frame, remarks: list[tuple[int, str]]) -> Iterator[tuple[int, int]]:
    """The (row, column) of every cell that these remarks concern."""
    texts: dict[int, set[str]] = defaultdict(set)
    for column, text in remarks:
        texts[column].add(text)
    for column, wanted in texts.items():
        for row in np.flatnonzero(frame.cells(column).where(wanted.__contains__)).tolist():
            yield row, column


def _remark(frame: Frame, remarks: list[tuple[int, str]], text: str, severity: Severity) -> Notice:
    uses: Counter[str] = Counter()
    details: list[str] = []
    for row, column in _places(frame, remarks):
        uses[frame.rows[row][column]] += 1
        if len(details) < MOST_DETAILS:
            details.append(frame.quote(row, column))
    examples = phrases.listing([f"“{each}”" for each, _ in uses.most_common()], 4)
    return Notice(
        f"{text}: {examples}, in {phrases.counted(uses.total(), 'cell')}.", severity, tuple(details)
    )


def _unreadable(frame: Frame, remarks: list[tuple[int, str]], options: ImportOptions) -> Question:
    row, column = next(_places(frame, remarks))
    text = frame.rows[row][column]
    others = [each for each in dict.fromkeys(each for _, each in remarks) if each != text]
    answers = [Answer(f"“{text[:30]}” means not counted", _also_missing(options, [text]))]
    flag, more = f"--missing={text!r}", ""
    if others:
        more = f" Nor {'is' if len(others) == 1 else 'are'} "
        more += phrases.listing([f"“{each[:30]}”" for each in others], 4) + "."
    if 0 < len(others) < 4:
        answers.append(
            Answer("All these mean not counted", _also_missing(options, [text, *others]))
        )
    if found := _SUFFIXED.fullmatch(text):
        size = "thousands" if found[2] in "kK" else "millions"
        answers[:0] = [
            Answer(f"“{found[2]}” means {size}", replace(options, suffixes="multiples")),
            Answer(f"“{found[2]}” is a footnote", replace(options, suffixes="footnotes")),
        ]
        flag = f"--suffixes multiples, --suffixes footnotes or {flag}"
    if re.fullmatch(r"[-−]\d\d?[.,]\d+", text) and not options.logged:
        answers.append(Answer("The values are natural logs", replace(options, logged=True)))
        flag += " or --logged"
    return Question(
        f"Cell {frame.quote(row, column)} under {frame.title(column)} is not a count.{more} "
        "Correct it in the file, or say that it means not counted.",
        flag,
        *answers,
    )


def _check_nines(
    frame: Frame, columns: Sequence[int], values: Floats, options: ImportOptions
) -> None:
    """A run of nines that keeps recurring, or towers over the counts, is probably a code."""
    if options.keep_nines:
        return
    known = values[np.isfinite(values)]
    rest = known[~np.isin(known, NINES)]
    for nines in NINES:
        uses = int((known == nines).sum())
        near = int(((rest > 0.9 * nines) & (rest < 1.1 * nines)).sum())
        towering = uses > 0 and len(rest) > 0 and nines > (2 if uses > 1 else 8) * rest.max()
        if towering or uses >= 3 + near:
            row, position = np.argwhere(values == nines)[0].tolist()
            raise Question(
                f"{nines} is in {phrases.counted(uses, 'cell')}, first in "
                f"{frame.place(row, columns[position])}. It may be a code for not counted.",
                f"--missing {nines} or --keep-nines",
                Answer(f"{nines} means not counted", _also_missing(options, [str(nines)])),
                Answer("It is a real count", replace(options, keep_nines=True)),
                likely=towering or uses >= 10 * (1 + near),
            )


def _also_missing(options: ImportOptions, codes: list[str]) -> ImportOptions:
    return replace(options, missing=(*options.missing, *codes))
