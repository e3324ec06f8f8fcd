"""Points, lines and polygons from a Shapefile, GeoPackage, GeoJSON or KML."""

import tempfile
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.geography.layers import Kind, MapLayer
from metapva_engine.geography.libraries import library
from metapva_engine.geography.outlines import Outlines
from metapva_engine.geography.projections import DEGREES, known_crs, to_degrees
from metapva_engine.geography.vector_files import Copy, safe_copies, unreadable
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

KINDS: tuple[Kind, ...] = ("points", "lines", "polygons")
MOST_KEPT_POINTS = 200_000
COLLECTION = 7
# GDAL gives every KML feature these, which say how to draw it.
KML_STYLE = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Features:
    """`shapes` are shapely's, all of one kind. `fields` has a text for each in every column."""

    name: str
    kind: Kind
    shapes: NDArray[Any]
    crs: str = ""
    fields: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

    @classmethod
    def of_layer(cls, layer: MapLayer) -> "Features":
        """The lines that a project has kept."""
        lines = layer.outlines
        assert lines
        shapes = library("shapely").linestrings(lines.x, lines.y, indices=lines.part_of_point)
        return cls(name=layer.name, kind="lines", shapes=shapes, crs=DEGREES * layer.on_globe)

    def describe(self) -> str:
        return phrases.counted(len(self.shapes), self.kind.removesuffix("s"))

    def coordinates(self) -> tuple[Floats, Floats]:
        x, y = library("shapely").get_coordinates(self.shapes).T
        return x, y

    def swapped(self) -> "Features":
        return replace(self, shapes=library("shapely").transform(self.shapes, np.fliplr))

    def outlines(self) -> Outlines:
        """In degrees, if the projection is known. Polygons give their rings."""
        shapely = library("shapely")
        parts = shapely.get_parts(self.shapes)
        parts = shapely.get_rings(parts) if self.kind == "polygons" else parts
        x, y = shapely.get_coordinates(parts).T
        lengths = shapely.get_num_coordinates(parts).astype(float)
        if not self.crs:
            return Outlines(x, y, lengths[lengths > 0])
        east, north = to_degrees(self.crs, x, y)
        return Outlines(east, np.round(north, 7), lengths[lengths > 0]).unwrapped()

    def as_layer(self) -> MapLayer:
        """A file with very many points is thinned, as far as it can be."""
        kept, (x, y) = self, self.coordinates()
        for share in np.geomspace(1e-6, 1e-2, 9) if self.kind != "points" else ():
            report_progress()
            if len(kept.coordinates()[0]) > MOST_KEPT_POINTS:
                tolerance = share * max(np.ptp(x), np.ptp(y))
                shapes = library("shapely").simplify(kept.shapes, tolerance, preserve_topology=True)
                kept = replace(kept, shapes=shapes)
        return MapLayer(
            name=self.name,
            kind=self.kind,
            on_globe=bool(self.crs),
            outlines=kept.outlines(),
            thinned=kept is not self,
        )


def read_features(path: Path) -> tuple[Features, ...]:
    """Each layer of a file, and each kind of shape apart where a layer mixes them."""
    pyogrio, found = library("pyogrio"), list[Features]()
    with tempfile.TemporaryDirectory(prefix="metapva-") as folder, warnings.catch_warnings():
        # GDAL warns of what it has put right, such as an open ring.
        warnings.filterwarnings("ignore", module="pyogrio")
        for copy in safe_copies(path, Path(folder)):
            try:
                found += _features_in(copy, path.stem if copy.name == "doc" else copy.name)
            except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
                raise unreadable(path.name) from error
            except UnicodeDecodeError as error:
                raise InputError(
                    f"The names in “{path.name}” are not in the encoding that it gives. "
                    "Export it from your GIS again, as UTF-8."
                ) from error
    if not found:
        raise InputError(f"“{path.name}” holds no points, lines or polygons. Choose another file.")
    return tuple(found)


def _features_in(copy: Copy, name: str) -> Iterator[Features]:
    listed = library("pyogrio").list_layers(copy.path)
    layers = {str(layer): _read_layer(copy, layer) for layer, kind in listed if kind}
    if copy.path.suffix == ".kml" and layers:
        layers = {name: _merged_folders(layers)}
    for layer, (shapes, crs, fields) in layers.items():
        title = layer if len(layers) > 1 else name
        yield from _by_kind(
            Features(name=title, kind="points", shapes=shapes, crs=crs, fields=fields), copy.notices
        )


Layer = tuple[NDArray[Any], str, dict[str, tuple[str, ...]]]


def _read_layer(copy: Copy, layer: str) -> Layer:
    report_progress()
    about, _, shapes, columns = library("pyogrio").raw.read(copy.path, layer=layer, force_2d=True)
    fields = {
        str(title): tuple(map(_text, column.tolist()))
        for title, column in zip(about["fields"], columns, strict=True)
    }
    crs = "" if copy.hides_crs else known_crs(about["crs"])
    return library("shapely").from_wkb(shapes, on_invalid="fix"), crs, fields


def _text(value: object) -> str:
    if value is None or value != value:
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


def _merged_folders(layers: dict[str, Layer]) -> Layer:
    """KML's folders only tidy a list, so their shapes belong together."""
    tables = [
        fields | {"Folder": (name,) * len(shapes)} for name, (shapes, _, fields) in layers.items()
    ]
    titles = dict.fromkeys(title for table in tables for title in table if title not in KML_STYLE)
    fields = {
        title: tuple(
            text for table in tables for text in table.get(title, [""] * len(table["Folder"]))
        )
        for title in titles
    }
    return np.concatenate([shapes for shapes, *_ in layers.values()]), DEGREES, fields


def _by_kind(mixed: Features, notices: tuple[Notice, ...]) -> Iterator[Features]:
    shapely = library("shapely")
    shapes, rows = mixed.shapes, np.arange(len(mixed.shapes))
    while (nested := shapely.get_type_id(shapes) == COLLECTION).any():
        parts, owners = shapely.get_parts(shapes[nested], return_index=True)
        shapes = np.concatenate([shapes[~nested], parts])
        rows = np.concatenate([rows[~nested], rows[nested][owners]])
    sound = (abs(shapely.bounds(shapes)) < 1e15).all(axis=1)
    # An outline that crosses itself would have part of its area counted as negative.
    crossed = np.flatnonzero(sound & (shapely.get_dimensions(shapes) == 2))
    crossed = crossed[~shapely.is_valid(shapes[crossed])]
    shapes[crossed] = shapely.make_valid(shapes[crossed], method="structure", keep_collapsed=False)
    sound &= ~shapely.is_empty(shapes)
    if blank := len(mixed.shapes) - len(set(rows[sound].tolist())):
        text = f"{phrases.counted(blank, 'row has', 'rows have')} no shape, and cannot be used."
        notices = (*notices, Notice(text))
    dimensions = np.where(sound, shapely.get_dimensions(shapes), -1)
    present = np.unique(dimensions[sound]).tolist()
    for dimension in present:
        chosen, kind = rows[dimensions == dimension].tolist(), KINDS[dimension]
        fields = {
            title: tuple(texts[row] for row in chosen) for title, texts in mixed.fields.items()
        }
        yield replace(
            mixed,
            name=mixed.name + f" ({kind})" * (len(present) > 1),
            kind=kind,
            shapes=shapes[dimensions == dimension],
            fields={title: texts for title, texts in fields.items() if any(texts)},
            notices=notices,
        )
