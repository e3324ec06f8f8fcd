"""A sheet with its header told from its body, and its columns found by name."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.importing.grid import Grid
from metapva_engine.importing.sheet import Sheet, cell_name, column_index, column_letter
from metapva_engine.importing.values import is_blank, is_number
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

# Work in pieces this large, since the window waits for each call into C to end.
PIECE = 10_000
SAMPLED_TEXTS = 60


@dataclass(frozen=True, eq=False)
class Cells:
    """A column as its distinct texts, in order of appearance, and which one each row has."""

    texts: list[str]
    codes: Integers

    @classmethod
    def of(cls, rows: Grid, column: int) -> "Cells":
        numbered: dict[str, int] = defaultdict(count().__next__)
        codes = np.empty(len(rows), np.int64)
        for start in range(0, len(rows), PIECE):
            report_progress()
            texts = map(rows.texts.__getitem__, rows.codes[start : start + PIECE, column].tolist())
            codes[start : start + PIECE] = list(map(numbered.__getitem__, texts))
        return cls(list(numbered), codes)

    def text(self, row: int) -> str:
        return self.texts[int(self.codes[row])]

    def convert(self, read: Callable[[str], float | None]) -> Floats:
        """Each row's value, reading each distinct text once. None becomes NaN."""
        values = np.empty(len(self.texts))
        for start in range(0, len(values), PIECE):
            report_progress()
            values[start : start + PIECE] = list(map(read, self.texts[start : start + PIECE]))
        return values[self.codes]

    def where(self, test: Callable[[str], bool]) -> Flags:
        return self.convert(test) > 0

    @cached_property
    def kind(self) -> str:
        """ "numbers", "text" or "empty", by the majority of a sample."""
        uses = np.bincount(self.codes)[:SAMPLED_TEXTS].tolist()
        filled = [
            (text, n) for text, n in zip(self.texts, uses, strict=False) if not is_blank(text)
        ]
        numbers = [n for text, n in filled if is_number(text)]
        most = 2 * sum(numbers) >= sum(n for _, n in filled) or 2 * len(numbers) > len(filled)
        return "empty" if not filled else "numbers" if most else "text"

    def varies_within(self, groups: Integers) -> bool:
        """Whether two rows of one group differ."""
        seen = np.zeros(int(groups.max(initial=0)) + 1, np.int64)
        seen[groups] = self.codes
        return bool((seen[groups] != self.codes).any())


def combined(*codes: Integers) -> Integers:
    """A code for each combination of codes, numbered from 0."""
    result = np.zeros(len(codes[0]), np.int64)
    for each in codes:
        report_progress()
        result = np.unique(result * (each.max(initial=0) + 1) + each, return_inverse=True)[1]
    return result


def combinations(*codes: Integers) -> int:
    return int(combined(*codes).max(initial=-1)) + 1


@dataclass(frozen=True, eq=False)
class Frame:
    """`header` and `body` are rows of the sheet. `parts` is each column's header, top down.

    `in_second_year` marks the rows of the sheet whose season began in the year before their date.
    """

    sheet: Sheet
    header: tuple[int, ...]
    parts: tuple[tuple[str, ...], ...]
    body: Integers
    in_second_year: Flags | None = None
    _cells: dict[int, Cells] = field(default_factory=dict, init=False)

    @property
    def columns(self) -> range:
        return range(self.sheet.width)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(" – ".join(parts) for parts in self.parts)

    def own_name(self, column: int) -> str:
        """The header without any heading that it shares with other columns."""
        return self.parts[column][-1] if self.parts[column] else ""

    def title(self, column: int) -> str:
        name = self.names[column]
        return f"“{name}”" if name else f"column {column_letter(column)}"

    def titles(self, columns: Sequence[int], most: int = 6) -> str:
        return phrases.listing([self.title(column) for column in columns], most)

    def cells(self, column: int) -> Cells:
        if column not in self._cells:
            self._cells[column] = Cells.of(self.rows, column)
        return self._cells[column]

    @cached_property
    def rows(self) -> Grid:
        return self.sheet.rows.taking(self.body)

    def keeping(self, rows: Flags) -> "Frame":
        return self if rows.all() else replace(self, body=self.body[rows])

    def place(self, row: int, column: int) -> str:
        """Such as "C7", for a row of the body."""
        return cell_name(int(self.body[row]), column)

    def quote(self, row: int, column: int) -> str:
        return f"{self.place(row, column)} (“{self.rows[row][column][:60]}”)"

    def find(self, name: str) -> int:
        """The column with this header, or else this letter or number."""
        found = self.matches(name)
        if len(found) > 1:
            letters = phrases.listing([column_letter(column) for column in found])
            raise InputError(f"Columns {letters} are all headed “{name}”. Name one by its letter.")
        if not found:
            known = self.titles(self.columns, 12)
            raise InputError(f"There is no column “{name}”. Choose among {known}.")
        return found[0]

    def reference(self, column: int) -> str:
        """A name that finds the column: its header if possible, which survives a reordering."""
        letter = column_letter(column)
        names = (self.names[column], letter, str(column + 1))
        return next((n for n in names if n and self.matches(n) == [column]), f"column {letter}")

    def matches(self, name: str) -> list[int]:
        wanted = " ".join(name.split())
        if headed := self._headed.get(wanted) or self._headed.get(wanted.casefold()):
            return sorted(headed)
        bare = wanted.upper().removeprefix("COLUMN ")
        if not bare.isascii() or len(bare) > 5:
            return []
        column = int(bare) - 1 if bare.isdigit() else column_index(bare) if bare.isalpha() else -1
        return [column] if column in self.columns else []

    @cached_property
    def _headed(self) -> dict[str, set[int]]:
        exact: dict[str, set[int]] = defaultdict(set)
        loose: dict[str, set[int]] = defaultdict(set)
        for column, parts in enumerate(self.parts):
            exact[self.names[column]].add(column)
            for name in (self.names[column], *parts):
                loose[name.casefold()].add(column)
        return {**loose, **exact}
