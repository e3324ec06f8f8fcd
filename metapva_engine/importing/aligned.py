"""Text whose cells are set apart by spaces, and perhaps lined up in columns."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise

from metapva_engine.importing.values import is_number

# Gives None for a line that it cannot split safely.
Splitter = Callable[[str], list[str] | None]

_WORD = re.compile(r'"([^"]*)"|([^ \t\n]+)')
_WIDE_GAP = re.compile(" {2,}")
# “5 600” could be two cells as well as one.
_RUN_OF_NUMBERS = re.compile(r"[\d.,]+( [\d.,]+)+")


def split_at_spaces(lines: Iterable[str], sample: Sequence[str]) -> Iterator[list[str]]:
    """Wider gaps between cells let names have spaces, and lined-up columns let cells be blank."""
    split = _splitter([line.rstrip() for line in sample if _WIDE_GAP.search(line.strip())])
    return (split(line) or _words(line) for line in lines)


def _splitter(table: list[str]) -> Splitter:
    if any('"' in line for line in table):
        return _words
    filled = {place for line in table for place, letter in enumerate(line) if letter != " "}
    cuts = [(left + right + 1) // 2 for left, right in pairwise(sorted(filled)) if right - left > 2]
    splitters: tuple[Splitter, ...] = (_words, _at_wide_gaps, partial(_at_columns, cuts))
    for split in splitters:
        rows = [split(line) or [] for line in table]
        # Numbers that merely wander leave columns with no header, and must not pass for blanks.
        if all(row and len(row) == len(rows[0]) for row in rows) and all(rows and rows[0][1:]):
            return split
    return _words


def _words(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _at_wide_gaps(line: str) -> list[str] | None:
    cells = _WIDE_GAP.split(line.strip())
    is_prose = len(cells) == 1 and sum(map(is_number, _words(line))) < 2
    return cells if is_prose or (len(cells) > 1 and _are_single(cells)) else None


def _at_columns(cuts: Sequence[int], line: str) -> list[str] | None:
    if any(len(line[cut - 1 : cut + 1].strip()) == 2 for cut in cuts):
        return _at_wide_gaps(line)
    cells = [line[start:end].strip() for start, end in pairwise([0, *cuts, None])]
    return cells if _are_single(cells) else None


def _are_single(cells: list[str]) -> bool:
    return not any(_RUN_OF_NUMBERS.fullmatch(cell) or "  " in cell for cell in cells)
