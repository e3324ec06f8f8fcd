"""Tables of patches, and matrices between patches, read from files and made for export."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.counts import SiteInfo
from metapva_engine.findings import Cell, Column, Table
from metapva_engine.importing import (
    TWO_WAY_NUMBER,
    Sheet,
    cell_name,
    decimal_mark,
    parse_number,
    read_sheet,
)
from metapva_engine.importing.sheet import clean
from metapva_engine.model.model import ROUNDING, Landscape, Model
from metapva_engine.model.patches import MOST_DENSE_PATCHES, MOST_PATCHES, PATCH_FIELDS, Patches
from metapva_engine.model.sensitivity import stationary
from metapva_engine.notices import InputError, Notice, require_range
from metapva_engine.progress import report_progress

NEEDED = ("name", "size", "mu", "sigma2", "dispersal")
OPTIONAL = ("habitat", "cost", "benefit", "harm")
DEGREES = {"longitude": "x", "latitude": "y"}
KNOWN = (*NEEDED, "x", "y", *DEGREES, "group", *OPTIONAL)
# Whole-number positions are a grid only if patches fill this much of the rectangle round them.
GRID_FILL = 0.25
# Shares written to two or three decimals can add up to this much over 1.
ROUNDED_SUM = 1.02
CELLS_TO_SAMPLE = 50_000


@dataclass(frozen=True)
class Built:
    """A model, with what the user should know of how it was made."""

    model: Model
    notices: tuple[Notice, ...] = ()

    def with_notices(self, *notices: Notice) -> "Built":
        """With these before its own."""
        return Built(self.model, (*notices, *self.notices))


def read_patches(path: Path) -> Built:
    """A model of a table's patches, with every other setting at its default."""
    cells = _Cells(path)
    header, *rows = cells.filled_rows
    columns, unused = _find_columns(cells, header)
    require_range(f"The number of patches in “{path.name}”", len(rows), 1, MOST_PATCHES)
    names = [cells.text(row, columns["name"]) for row in rows]
    groups = [cells.text(row, columns["group"]) for row in rows] if "group" in columns else ()
    values, notices = {}, [*cells.sheet.notices, *unused]
    for title in (each for each in columns if each not in ("name", "group")):
        field = DEGREES.get(title, title)
        places = zip(rows, names, strict=True)
        numbers = np.array([cells.number(row, columns[title], title, name) for row, name in places])
        blank = np.isnan(numbers)
        if title in OPTIONAL and blank.any():
            numbers[blank] = default = PATCH_FIELDS[field].default
            text = f"A blank {title} was taken as {default:g}."
            notices.append(Notice(text, details=tuple(np.array(names)[blank].tolist())))
        if title in NEEDED or not blank.all():
            values[field] = numbers
    landscape = _landscape(values, on_globe="latitude" in columns)
    model = Model(
        patches=Patches.named(names, groups=groups, **(_in_a_square(len(names), values) | values)),
        landscape=landscape,
        origin=f"The patches of “{path.name}”." + " It gave no positions." * ("x" not in values),
    )
    used = [column for title, column in columns.items() if title not in ("name", "group")]
    return Built(model, (*notices, *cells.two_way_notices(rows, used)))


def with_dispersal_matrix(model: Model, path: Path) -> Built:
    """The model with α from a file: a row for each patch of origin, and names on both edges."""
    matrix, notices = _read_matrix(path, model.patches.names, "dispersal")
    names, sums = model.patches.names, matrix.sum(axis=1)
    if (over := (sums > 1 + ROUNDING) & (sums <= ROUNDED_SUM)).any():
        matrix[over] /= sums[over, None]
        text = "Some rows added up to just over 1, as rounding does, and were scaled to 1."
        notices.append(Notice(text, "note", _sums(names, sums, np.flatnonzero(over))))
    if (short := sums < 1 - 1e-6).any():
        text = "Some rows add up to less than 1. The rest of their dispersers die on the way."
        notices.append(Notice(text, details=_sums(names, sums, np.flatnonzero(short))))
    dispersal = replace(model.dispersal, kernel="matrix", matrix=matrix)
    return Built(replace(model, dispersal=dispersal), tuple(notices))


def with_correlation_matrix(model: Model, path: Path) -> Built:
    """The model with correlations from a file. One triangle of the matrix is enough."""
    matrix, notices = _read_matrix(path, model.patches.names, "correlation")
    environment = replace(model.environment, kind="matrix", matrix=matrix)
    return Built(replace(model, environment=environment), tuple(notices))


def patch_table(model: Model) -> Table:
    """The patches as `read_patches` takes them. Where habitat sets growth, mu is what it sets."""
    patches = stationary(model).patches
    positions = {"globe": ("latitude", "longitude"), "chain": ("x",)}
    titles = (*NEEDED[1:], *positions.get(model.landscape, ("x", "y")), *OPTIONAL)
    numbers = [getattr(patches, DEGREES.get(title, title)).tolist() for title in titles]
    rows = tuple(zip(patches.names, *numbers, patches.groups, strict=True))
    return Table("Patches", tuple(map(Column, ("name", *titles, "group"))), rows)


def matrix_table(title: str, names: Sequence[str], matrix: Floats) -> Table:
    """A matrix as the readers here take it."""
    rows: list[tuple[Cell, ...]] = []
    for name, row in zip(names, matrix, strict=True):
        report_progress()
        rows.append((name, *row.tolist()))
    return Table(title, tuple(map(Column, ("from", *names))), tuple(rows))


class _Cells:
    def __init__(self, path: Path) -> None:
        self.file = f"“{path.name}”"
        self.sheet: Sheet = read_sheet(path)
        self.filled_rows = [index for index, row in enumerate(self.sheet.rows) if any(row)]
        if len(self.filled_rows) < 2:
            raise InputError(f"{self.file} needs a row of headers, and a row for each patch.")
        sample = self.sheet.rows[: CELLS_TO_SAMPLE // self.sheet.width + 2]
        self._mark = decimal_mark({cell for row in sample for cell in row})
        self.parse = cache(partial(parse_number, decimal=self._mark or "point"))

    def text(self, row: int, column: int) -> str:
        # Export puts an apostrophe before what a spreadsheet would run as a formula.
        cell = self.sheet.rows[row][column]
        return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell

    def number(self, row: int, column: int, field: str, patch: str) -> float:
        report_progress()
        cell = self.sheet.rows[row][column]
        value = self.parse(cell)
        if value is None:
            raise InputError(
                f"The {field} of patch “{patch}” is “{cell:.40}”, which is not a number. "
                f"Correct cell {cell_name(row, column)} of {self.file}."
            )
        return value

    def two_way_notices(self, rows: Sequence[int], columns: Sequence[int]) -> list[Notice]:
        cells = (self.sheet.rows[row][column] for row in rows for column in columns)
        doubtful = [cell for cell in cells if "," in cell and TWO_WAY_NUMBER.fullmatch(cell)]
        if self._mark or not doubtful:
            return []
        return [Notice(f"The comma in numbers such as {doubtful[0]} was read as thousands.")]


def _find_columns(cells: _Cells, header: int) -> tuple[dict[str, int], list[Notice]]:
    titles = [cell.casefold() for cell in cells.sheet.rows[header]]
    for title in (each for each in KNOWN if titles.count(each) > 1):
        raise InputError(f"{cells.file} has two columns named “{title}”. Remove one.")
    columns = {title: titles.index(title) for title in KNOWN if title in titles}
    needed = [*NEEDED, *DEGREES] if columns.keys() & DEGREES else NEEDED
    if missing := [title for title in needed if title not in columns]:
        raise InputError(
            f"{cells.file} lacks {phrases.listing([f'“{title}”' for title in missing])}. "
            f"A table of patches needs the columns {phrases.listing(needed, most=7)}."
        )
    if "latitude" in columns:
        columns = {title: at for title, at in columns.items() if title not in ("x", "y")}
    unused = [
        f"“{cell}”"
        for at, cell in enumerate(cells.sheet.rows[header])
        if cell and at not in columns.values()
    ]
    text = f"These columns were not used: {phrases.listing(unused)}."
    return columns, [Notice(text, "note")] * bool(unused)


def _landscape(values: dict[str, Floats], *, on_globe: bool) -> Landscape:
    if "x" not in values:
        if "y" in values:
            raise InputError("The patches have only half of their positions. Give both, or none.")
        return "grid"
    if on_globe:
        values.setdefault("y", np.full(len(values["x"]), np.nan))
        return "globe"
    if "y" not in values:
        return "chain"
    places = np.column_stack([values["x"], values["y"]])
    whole = (places == places.round()).all() and len(np.unique(places, axis=0)) == len(places)
    extent = np.minimum(np.ptp(places, axis=0), MOST_PATCHES / GRID_FILL) + 1
    return "grid" if whole and len(places) >= GRID_FILL * extent.prod() else "points"


def _in_a_square(count: int, values: dict[str, Floats]) -> dict[str, Floats]:
    return {} if "x" in values else square_positions(count)


def square_positions(count: int) -> dict[str, Floats]:
    """Grid cells in reading order, for patches whose positions are not known."""
    rows, columns = np.divmod(np.arange(count, dtype=float), math.ceil(math.sqrt(count)))
    return {"x": columns, "y": rows[-1] - rows}


def _read_matrix(path: Path, names: Sequence[str], noun: str) -> tuple[Floats, list[Notice]]:
    require_range("The number of patches with a matrix", len(names), 1, MOST_DENSE_PATCHES)
    cells = _Cells(path)
    header, *rows = cells.filled_rows
    columns = [at for at in range(1, cells.sheet.width) if any(r[at] for r in cells.sheet.rows)]
    across = _match(cells, names, {at: cells.text(header, at) for at in columns}, "column")
    down = _match(cells, names, {at: cells.text(at, 0) for at in rows}, "row")
    matrix = np.array([_matrix_row(cells, row, across, noun) for row in down])
    if noun == "correlation":
        matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal(), nan=noun == "correlation"))
    blanks = int(np.isnan(matrix).sum())
    text = f"Blank cells of the matrix ({blanks:,}) were taken as 0."
    return np.nan_to_num(matrix), [*cells.sheet.notices, *[Notice(text, "note")] * bool(blanks)]


def _matrix_row(cells: _Cells, row: int, columns: Sequence[int], noun: str) -> Floats:
    report_progress()
    texts = cells.sheet.rows[row]
    values = [cells.parse(texts[column]) for column in columns]
    if None in values:
        cells.number(row, columns[values.index(None)], noun, cells.text(row, 0))
    return np.array(values, dtype=float)


def _match(cells: _Cells, names: Sequence[str], found: dict[int, str], edge: str) -> list[int]:
    """Where each patch is along one edge of a matrix."""
    wanted = [clean(name) for name in names]
    places = {name: at for at, name in found.items()}
    for name, uses in Counter(found.values()).most_common(1):
        if uses > 1:
            raise InputError(f"{cells.file} has {uses} {edge}s for “{name}”. Keep one.")
    for name in (each for each in wanted if each not in places):
        raise InputError(
            f"{cells.file} has no {edge} for patch “{name}”. "
            "Its first row and first column must name every patch."
        )
    for name in sorted(places.keys() - set(wanted)):
        raise InputError(f"{cells.file} has a {edge} for “{name}”, which is no patch. Remove it.")
    return [places[name] for name in wanted]


def _sums(names: Sequence[str], sums: Floats, rows: Iterable[int]) -> tuple[str, ...]:
    return tuple(f"{names[row]}: {sums[row]:.6g}" for row in rows)


def patch_positions(info: Sequence[SiteInfo]) -> tuple[Landscape, dict[str, Floats]]:
    """Those of the sites if all have one, and else a grid."""
    given: dict[Landscape, Floats] = {
        "globe": np.array([(each.longitude, each.latitude) for each in info], dtype=float),
        "points": np.array([(each.x, each.y) for each in info], dtype=float),
    }
    for landscape, places in given.items():
        if np.isfinite(places).all():
            return landscape, dict(zip("xy", places.T, strict=True))
    return "grid", square_positions(len(info))
