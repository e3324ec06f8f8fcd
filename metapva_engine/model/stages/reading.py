"""Projection matrices from a file or from pasted cells. Columns are the stages moved from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.importing import Sheet, cell_name, decimal_mark, parse_number
from metapva_engine.model.stages.life_cycle import (
    LARGEST_RATE,
    MOST_STAGES,
    MOST_SURVIVAL,
    LifeCycle,
    Rates,
    Stage,
)
from metapva_engine.notices import InputError, Notice, require_range

SHAPE = (
    "A matrix has a row and a column for each stage, with the stages' names in its first row and "
    "first column. Further matrices can follow beneath it."
)
MOST_ROWS = 50_000
Row = tuple[int, list[str]]


@dataclass(frozen=True, eq=False)
class Matrices:
    """`cells` has a matrix for each of `titles`. `places` names the cells of each, for messages."""

    stages: tuple[str, ...]
    titles: tuple[str, ...]
    cells: Floats
    places: list[list[list[str]]]
    is_named: bool = True
    notices: tuple[Notice, ...] = ()


def read_matrices(sheet: Sheet, source: str) -> Matrices:
    """`source` is what messages call the sheet. A blank cell is 0, and names can be left out."""
    require_range(f"The number of rows in {source}", len(sheet.rows), 1, MOST_ROWS)
    rows = [(index, list(row)) for index, row in enumerate(sheet.rows) if any(row)]
    if not rows:
        raise InputError(f"There is no matrix in {source}. {SHAPE}")
    width = 1 + max(column for _, row in rows for column, cell in enumerate(row) if cell)
    require_range(f"The number of stages in {source}", width - 1, 0, MOST_STAGES)
    rows = [(index, row[:width]) for index, row in rows]
    names, rows, first = _names(rows, width)
    stages = tuple(names or (f"Stage {number + 1}" for number in range(width - first)))
    for name in (each for each in stages if not each or stages.count(each) > 1):
        raise InputError(
            f"Each stage in {source} needs its own name; “{name}” will not do. {SHAPE}"
        )
    titles, blocks = _blocks(rows, stages, first, source)
    mark = decimal_mark({cell for block in blocks for _, row in block for cell in row[first:]})
    places = [
        [
            [f"{cell_name(index, column)} of {source}" for column in range(first, width)]
            for index, _ in block
        ]
        for block in blocks
    ]

    def number(cell: str, place: str) -> float:
        # Rates are seldom in the thousands, so a lone comma is a decimal mark.
        value = parse_number(cell, decimal=mark or ("comma" if "," in cell else "point"))
        if (
            value is None
            or value < 0
            or value > LARGEST_RATE
            or (cell.isalpha() and value != value)
        ):
            raise InputError(f"Cell {place} is “{cell:.40}”. A rate must be a number, 0 or more.")
        return 0.0 if value != value else value

    cells = [
        [
            list(map(number, row[first:], where))
            for (_, row), where in zip(block, found, strict=True)
        ]
        for block, found in zip(blocks, places, strict=True)
    ]
    return Matrices(stages, titles, np.array(cells), places, bool(names), sheet.notices)


def _is_text(cell: str) -> bool:
    return all(parse_number(cell, decimal=mark) is None for mark in ("point", "comma"))


def _names(rows: list[Row], width: int) -> tuple[list[str], list[Row], int]:
    """The stages' names if they are given, the rows under them, and the first column of numbers."""
    # A title can stand above the names.
    has_title = width > 2 and len(rows) > 1 and _is_text(rows[0][1][0]) and not any(rows[0][1][1:])
    if has_title and any(map(_is_text, rows[1][1][1:])):
        names, body, first = _names(rows[1:], width)
        return names, [rows[0], *body], first
    (_, top), body = rows[0], rows[1:]
    side = [row[0] for _, row in body[: width - 1]]
    if width > 1 and all(side) and sorted(top[:-1]) == sorted(side) and not top[-1]:
        return top[:-1], body, 1
    # Ages can be the names, and then only their place on both edges tells them from rates.
    is_mirrored = sorted(top[1:]) == sorted(set(side)) and width > 1 and all(side)
    if is_mirrored and (not top[0] or any(map(_is_text, (top[0], *side)))):
        return top[1:], rows if top[0] and len(body) >= width else body, 1
    if any(map(_is_text, top[1:])):
        is_labelled = not top[0] or any(map(_is_text, side))
        return top[is_labelled:], body, int(is_labelled)
    if _is_text(top[0]):
        return [row[0] for _, row in rows[: width - 1]], rows, 1
    return [], rows, 0


def _is_header(row: list[str], stages: tuple[str, ...], first: int) -> bool:
    return tuple(row[first:]) == stages and not (first and row[0] in stages)


def _blocks(
    rows: list[Row], stages: tuple[str, ...], first: int, source: str
) -> tuple[tuple[str, ...], list[list[Row]]]:
    """Each matrix's title, and its rows in the order of the columns."""
    titles: list[str] = []
    blocks: list[list[Row]] = []
    title, folded = "", [each.casefold() for each in stages]
    for index, row in rows:
        is_between = not blocks or len(blocks[-1]) == len(stages)
        is_title = first and row[0].casefold() not in folded and not any(row[1:])
        if is_between and (is_title or ((blocks or first) and _is_header(row, stages, first))):
            title = (row[0] if first else "") or title
            continue
        if is_between:
            blocks.append([])
            titles.append(title or f"Matrix {len(blocks)}")
            title = ""
        if first and row[0].casefold() not in folded:
            raise InputError(
                f"Cell {cell_name(index, 0)} of {source} is “{row[0]:.40}”, which is not among "
                f"the stages of the first row. {SHAPE}"
            )
        if first and any(row[0].casefold() == other[0].casefold() for _, other in blocks[-1]):
            raise InputError(
                f"Row {index + 1} of {source} repeats “{row[0]}” in one matrix. {SHAPE}"
            )
        blocks[-1].append((index, row))
    if not blocks or len(blocks[-1]) < len(stages):
        found = phrases.counted(len(blocks[-1]) if blocks else 0, "row")
        raise InputError(f"The matrix in {source} has {len(stages)} columns but {found}. {SHAPE}")
    if first:
        blocks = [
            sorted(each, key=lambda row: folded.index(row[1][0].casefold())) for each in blocks
        ]
    return tuple(titles), blocks


def guessed_births(matrices: Matrices) -> Floats:
    """The first row, and what else it takes for a breeding stage's survival to be 1 at most.

    A stage with nothing in the first row is not taken to breed, so its survival is checked.
    """
    largest = matrices.cells.max(axis=0)
    births = np.zeros_like(largest)
    births[0, 1:] = 1
    for column in np.flatnonzero(largest[0]):
        rates = matrices.cells[:, :, column]
        births[largest[:, column] > MOST_SURVIVAL, column] = 1
        for row in np.flatnonzero(largest[:, column]):
            if (rates @ (1 - births[:, column])).max() > MOST_SURVIVAL:
                births[row, column] = 1
    return np.asarray(births)


def stated_births(matrices: Matrices, cells: Sequence[str]) -> Floats:
    """Each is "FROM:TO", or "TO" for all that enter a stage from the other stages."""
    names, births = matrices.stages, np.zeros(matrices.cells.shape[1:])
    for text in cells:
        parts = [text] if text in names else text.split(":")
        if len(parts) > 2 or not set(parts) <= set(names):
            raise InputError(f"The births “{text}” must be a stage's name, or FROM:TO.")
        row = names.index(parts[-1])
        chosen = np.arange(len(names)) == names.index(parts[0])
        births[row, chosen if len(parts) == 2 else ~chosen] = 1
    return births


def as_life_cycle(matrices: Matrices, births: Floats | None = None) -> LifeCycle:
    """Several matrices are taken as yearly ones. Without `births`, those are guessed."""
    shares = guessed_births(matrices) if births is None else births
    survival = matrices.cells * (1 - shares)
    for index, column in np.argwhere(survival.sum(axis=1) > MOST_SURVIVAL)[:1]:
        parts = survival[index, :, column]
        raise InputError(
            f"Survival from “{matrices.stages[column]}” adds up to {parts.sum():.4g}; its largest "
            f"part is cell {matrices.places[index][parts.argmax()][column]}. Lower it to 1 or "
            "less. Columns must be the stages moved from, and the first row the young."
        )
    rates = (
        Rates(name=title, mean=mean, sd=np.zeros_like(mean))
        for title, mean in zip(matrices.titles, matrices.cells, strict=True)
    )
    return LifeCycle(
        stages=tuple(Stage(name=name) for name in matrices.stages),
        births=shares,
        rates=tuple(rates),
        yearly=len(matrices.titles) > 1,
        births_guessed=births is None,
    )
