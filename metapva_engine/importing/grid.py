"""Rows of text cells, kept as numbers that point into a list of texts.

A million rows kept as tuples would stall the window whenever they were collected or freed.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from metapva_engine.arrays import Flags, Integers
from metapva_engine.progress import report_progress

Row = tuple[str, ...]
Codes = NDArray[np.int32]

ROWS_BETWEEN_REPORTS = 500


class Grid(Sequence[Row]):
    """Code 0, and no other, is the empty cell. Any other text may have several codes."""

    def __init__(self, texts: Sequence[str], codes: Codes) -> None:
        self.texts, self.codes = texts, codes
        self._latest: tuple[int | None, Row] = None, ()

    def __len__(self) -> int:
        return len(self.codes)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> "Grid": ...
    def __getitem__(self, index: int | slice) -> "Row | Grid":
        if isinstance(index, slice):
            return Grid(self.texts, self.codes[index])
        # A wide row is often read one cell at a time.
        latest = self._latest
        if latest[0] != index:
            row = tuple(map(self.texts.__getitem__, self.codes[index].tolist()))
            self._latest = latest = index, row
        return latest[1]

    def __iter__(self) -> Iterator[Row]:
        for index in range(len(self)):
            if not index % ROWS_BETWEEN_REPORTS:
                report_progress()
            yield self[index]

    @property
    def filled(self) -> Flags:
        """Which rows have any text."""
        return np.asarray(self.codes.any(axis=1))

    def taking(self, rows: Integers) -> "Grid":
        return Grid(self.texts, self.codes[rows])

    def copying(self, column: int, sources: Integers, targets: Integers) -> "Grid":
        """With a column's cells in some rows copied to other rows."""
        codes = self.codes.copy()
        codes[targets, column] = codes[sources, column]
        return Grid(self.texts, codes)

    def with_row(self, index: int, row: Row) -> "Grid":
        codes = self.codes.copy()
        codes[index] = [len(self.texts) + place if text else 0 for place, text in enumerate(row)]
        return Grid([*self.texts, *row], codes)

    def respelling(self, column: int, rows: Integers, spellings: Mapping[str, str]) -> "Grid":
        """With some of the texts in these rows of a column replaced by others."""
        old, places = np.unique(self.codes[rows, column], return_inverse=True)
        numbered = {text: code for code, text in enumerate(spellings, len(self.texts))}
        new = np.array([numbered.get(self.texts[code], code) for code in old.tolist()])
        codes = self.codes.copy()
        codes[rows, column] = new[places]
        return Grid([*self.texts, *spellings.values()], codes)


EMPTY_GRID = Grid([""], np.zeros((0, 0), np.int32))
