"""What a project keeps of the user's GIS files, so that it opens without them."""

from dataclasses import dataclass, replace
from typing import Literal

from metapva_engine.geography.outlines import Outlines
from metapva_engine.geography.pictures import Picture
from metapva_engine.notices import InputError

Kind = Literal["points", "lines", "polygons", "raster"]
# x = a·column + b·row + c, and y = d·column + e·row + f.
Transform = tuple[float, float, float, float, float, float]


@dataclass(frozen=True, kw_only=True)
class MapLayer:
    """In degrees if it is `on_globe`. Otherwise it has no projection, and suits flat maps only.

    Outlines that were `thinned` to save room are too rough to measure along.
    """

    name: str
    kind: Kind
    on_globe: bool
    outlines: Outlines | None = None
    picture: Picture | None = None
    thinned: bool = False

    def __post_init__(self) -> None:
        if (self.picture if self.kind == "raster" else self.outlines) is None:
            raise InputError(f"The map layer “{self.name}” has nothing to draw.")


@dataclass(frozen=True, kw_only=True)
class GridPlace:
    """Where the cells lie of the grid model that has this `origin`."""

    origin: str
    crs: str
    transform: Transform


@dataclass(frozen=True, kw_only=True)
class Geography:
    """`site_crs` is the projection of the sites' x and y, or "" if it is not known."""

    layers: tuple[MapLayer, ...] = ()
    site_crs: str = ""
    grid: GridPlace | None = None

    def with_layer(self, layer: MapLayer) -> "Geography":
        """It takes the place of one with the same name."""
        return replace(self, layers=(*self.without(layer.name).layers, layer))

    def without(self, name: str) -> "Geography":
        return replace(self, layers=tuple(each for each in self.layers if each.name != name))

    @property
    def rivers(self) -> MapLayer | None:
        """The latest lines that can be measured along."""
        lines = [each for each in self.layers if each.kind == "lines" and not each.thinned]
        return lines[-1] if lines else None
