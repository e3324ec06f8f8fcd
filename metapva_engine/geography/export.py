"""A table with a position for each row, as a GeoPackage or GeoJSON file of points."""

import re
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metapva_engine.findings import Cell, Column, Table, is_blank
from metapva_engine.geography.charts import wrapped
from metapva_engine.geography.layers import Geography
from metapva_engine.geography.libraries import library
from metapva_engine.geography.places import Positions
from metapva_engine.geography.projections import DEGREES, to_degrees
from metapva_engine.geography.rasters import positions as on_raster
from metapva_engine.model.model import Model
from metapva_engine.model.patches import PATCH_FIELDS
from metapva_engine.notices import InputError

GIS_KINDS = {".gpkg": "GeoPackage", ".geojson": "GeoJSON"}
DRIVERS = {".gpkg": "GPKG", ".geojson": "GeoJSON"}
SPELLED = {"λ": "lambda", "μ": "mu", "σ²": "sigma2", "%": " percent"}


def patch_layer(
    model: Model, geography: Geography, title: str, results: Mapping[str, Sequence[Cell]]
) -> tuple[Table, Positions]:
    """Each patch with its results and its own values."""
    patches = model.patches
    own = {name: getattr(patches, name).tolist() for name in PATCH_FIELDS if name not in ("x", "y")}
    cells = {"Patch": patches.names, "Group": patches.groups, **results}
    cells |= {name: values for name, values in own.items() if name not in map(_plain, results)}
    rows = tuple(zip(*cells.values(), strict=True))
    return Table(title, tuple(map(Column, cells)), rows), _patch_positions(model, geography)


def _patch_positions(model: Model, geography: Geography) -> Positions:
    """A grid that was made from a raster lies where that did."""
    x, y, grid = model.patches.x, model.patches.y, geography.grid
    if model.landscape != "grid" or grid is None or grid.origin != model.origin:
        return Positions(x, y, model.landscape == "globe")
    x, y = on_raster(grid.transform, x, y)
    return Positions(*(to_degrees(grid.crs, x, y) if grid.crs else (x, y)), bool(grid.crs))


def gis_bytes(table: Table, positions: Positions, suffix: str) -> bytes:
    """The content of a file of one of the GIS_KINDS. A row with no position has no shape."""
    shapely, suffix = library("shapely"), suffix.lower()
    if suffix == ".geojson" and not positions.on_globe:
        raise InputError(
            "GeoJSON needs latitudes and longitudes, and these positions have no projection. "
            "Save a GeoPackage instead."
        )
    x = wrapped(positions.x) if positions.on_globe else positions.x
    points = np.where(positions.known, shapely.points(x, positions.y), None)
    with tempfile.TemporaryDirectory(prefix="metapva-") as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        path = Path(folder, "points" + suffix)
        library("pyogrio").raw.write(
            path,
            shapely.to_wkb(points),
            [_column(cells) for cells in zip(*table.rows, strict=True)],
            _field_names(table),
            layer=_plain(table.title),
            driver=DRIVERS[suffix],
            geometry_type="Point",
            crs=DEGREES if positions.on_globe else None,
            # Older programs warn of any later version.
            dataset_options={"VERSION": "1.2"} if suffix == ".gpkg" else None,
        )
        return path.read_bytes()


def _column(cells: Sequence[Cell]) -> NDArray[Any]:
    if any(isinstance(cell, str) for cell in cells):
        return np.array([None if is_blank(cell) else str(cell) for cell in cells], dtype=object)
    numbers = np.array(cells, dtype=float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _field_names(table: Table) -> list[str]:
    names: list[str] = []
    for column in table.columns:
        name = _plain(column.title)
        names.append(f"{name}_{len(names)}" if name in (*names, "fid", "geom") else name)
    return names


def _plain(title: str) -> str:
    """A name that any GIS takes for a field."""
    for sign, word in SPELLED.items():
        title = title.replace(sign, word)
    return "_".join(re.findall("[a-z0-9]+", title.lower())) or "value"
