"""One band of a GeoTIFF or an ASCII grid."""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metapva_engine.arrays import Floats, Integers
from metapva_engine.geography.charts import Box, Chart, wrapped
from metapva_engine.geography.layers import MapLayer, Transform
from metapva_engine.geography.libraries import OFFLINE, library
from metapva_engine.geography.pictures import SHADES, Picture, Pixels, pixel_centres
from metapva_engine.geography.projections import from_degrees, is_in_degrees, known_crs, to_degrees
from metapva_engine.geography.vector_files import unreadable
from metapva_engine.notices import InputError, Notice, require_range

RASTER_SUFFIXES = (".tif", ".tiff", ".asc")
MOST_CELLS = 50_000_000
TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
CACHE_BYTES = 2**25
MOST_SAMPLED = 250_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Raster:
    """`values` has NaN where there are no data. `bands` names all that the file has."""

    name: str
    values: NDArray[np.floating[Any]]
    transform: Transform
    crs: str = ""
    bands: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()

    def describe(self) -> str:
        return f"{self.values.shape[1]:,} × {self.values.shape[0]:,} cells"

    def coordinates(self) -> tuple[Floats, Floats]:
        """A mesh over the whole."""
        rows, columns = self.values.shape
        x, y = positions(self.transform, *Box(0, 0, columns, rows).mesh(33, 33))
        return x.ravel(), y.ravel()

    def sample(self) -> Floats:
        """Evenly spaced values, or all of them, in order of size."""
        present = self.values[~np.isnan(self.values)]
        spread = present[:: len(present) // MOST_SAMPLED + 1]
        return np.sort(np.r_[spread, present.min(), present.max()]).astype(float)

    def shown(self, cells: NDArray[Any], blank: float = 0) -> NDArray[Any]:
        """What an array shaped like the values has at each pixel of this raster's picture."""
        index = _view(self.crs, self.transform, self.values.shape)[2]
        return np.where(index >= 0, cells.ravel()[index], blank)

    def shades(self) -> Pixels:
        values = self.shown(self.values, np.nan).astype(float)
        present = values[~np.isnan(values)]
        low, high = (present.min(), present.max()) if present.size else (0, 0)
        shares = (values - low) / (high - low) if high > low else values * 0 + 0.5
        return np.asarray(np.nan_to_num(1 + shares * (SHADES - 1)), dtype=np.uint8)

    def as_layer(self, pixels: Pixels | None = None) -> MapLayer:
        chart, box, _ = _view(self.crs, self.transform, self.values.shape)
        picture = Picture.of(chart, box, self.shades() if pixels is None else pixels)
        return MapLayer(name=self.name, kind="raster", on_globe=bool(self.crs), picture=picture)


def positions(transform: Transform, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = transform
    return a * columns + b * rows + c, d * columns + e * rows + f


def read_raster(path: Path, band: int = 1) -> Raster:
    """`band` counts from 1. A file with too many cells is refused before they are read."""
    rasterio, driver = library("rasterio"), _driver(path)
    with rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES, **OFFLINE), warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        try:
            with rasterio.open(path.resolve(), driver=driver) as source:
                _check(source, path, band)
                return _band(source, path, band)
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError) as error:
            raise unreadable(path.name) from error


def _driver(path: Path) -> str:
    """Only one of GDAL's readers may try the file, since others follow links to the network."""
    start = _first_bytes(path)
    if start.startswith(TIFF_SIGNATURES):
        return "GTiff"
    if b"ncols" in start.lower():
        return "AAIGrid"
    raise InputError(f"“{path.name}” is not a GeoTIFF or an ASCII grid. Export it as one of those.")


def _first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(400)
    except OSError as error:
        raise InputError(
            f"“{path}” cannot be opened. Check its name and your access to it."
        ) from error


def _check(source: Any, path: Path, band: int) -> None:
    if source.width * source.height > MOST_CELLS:
        raise InputError(
            f"“{path.name}” has {source.width:,} × {source.height:,} cells, and the limit is "
            f"{MOST_CELLS:,}. Clip it to your study area, or make its cells larger."
        )
    require_range(f"The band of “{path.name}”", band, 1, source.count)
    if "complex" in source.dtypes[band - 1] or source.transform.is_degenerate:
        raise unreadable(path.name)
    # GDAL lets any of its readers try a raster's masks and overviews.
    real = path.resolve()
    companions = [
        each
        for each in real.parent.iterdir()
        if each.name.lower().startswith(real.name.lower())
        and each.suffix.lower() in (".msk", ".ovr")
    ]
    is_odd = not all(_first_bytes(each).startswith(TIFF_SIGNATURES) for each in companions)
    if is_odd or source.tags(ns="OVERVIEWS"):
        raise InputError(
            f"“{path.name}” has a mask or overviews that link to other files, which MetaPVA does "
            "not follow. Export it from your GIS again, to a new name."
        )


def _band(source: Any, path: Path, band: int) -> Raster:
    kind = np.result_type(source.dtypes[band - 1], np.float32)
    values, notices = source.read(band, out_dtype=kind), []
    flags = {each.name for each in source.mask_flag_enums[band - 1]}
    blank = source.nodatavals[band - 1]
    if "per_dataset" in flags:
        values[source.read_masks(band) == 0] = np.nan
    # Programs round the lowest number that they can hold in different ways.
    if blank is not None and abs(blank) < 1e38:
        values[values == blank] = np.nan
    values[(values < -1e38) | (values > 1e38)] = np.nan
    if np.isnan(np.fmax.reduce(values, axis=None)):
        raise InputError(f"Band {band} of “{path.name}” has no data. Choose another band or file.")
    scale, offset = source.scales[band - 1], source.offsets[band - 1]
    if (scale, offset) != (1, 0):
        values *= scale
        values += offset
        notices.append(Notice(f"Values are × {scale:g} + {offset:g}, as the file says.", "note"))
    bands = tuple(name or f"Band {place}" for place, name in enumerate(source.descriptions, 1))
    # A plain image has its first row at the top, like any other raster.
    transform = (
        (1, 0, 0, 0, -1, source.height) if source.transform.is_identity else source.transform
    )
    a, b, c, d, e, f = map(float, transform[:6])
    return Raster(
        name=path.stem + f", band {band}" * (len(bands) > 1),
        values=values,
        transform=(a, b, c, d, e, f),
        crs=known_crs(source.crs and source.crs.to_wkt()),
        bands=bands,
        notices=tuple(notices),
    )


@lru_cache(maxsize=2)
def _view(
    crs: str, transform: Transform, shape: tuple[int, ...]
) -> tuple[Chart | None, Box, Integers]:
    """Where a raster's picture lies, and the cell that each pixel shows, or −1."""
    (height, width), chart, on_map = shape, None, np.array(True)
    x, y = positions(transform, *Box(0, 0, width, height).mesh(33, 33))
    if crs:
        east, north = to_degrees(crs, x, y, strict=False)
        east, north = east[np.isfinite(east)], north[np.isfinite(east)]
        chart, middle = Chart.around(east, north), x.mean()
        box = Box.around(*chart.to_map(east, north))
        on_map = chart.holds(*pixel_centres(box))
        x, y = from_degrees(crs, *chart.to_globe(*pixel_centres(box)))
        x, y = (np.nan_to_num(each, posinf=1e30, neginf=1e30) for each in (x, y))
        x = middle + wrapped(x - middle) if is_in_degrees(crs) else x
    else:
        box = Box.around(x, y)
        x, y = pixel_centres(box)
    a, b, c, d, e, f = transform
    columns = np.floor((e * (x - c) - b * (y - f)) / (a * e - b * d))
    rows = np.floor((a * (y - f) - d * (x - c)) / (a * e - b * d))
    inside = on_map & (columns >= 0) & (columns < width) & (rows >= 0) & (rows < height)
    return chart, box, np.where(inside, rows * width + columns, -1).astype(np.int64)
