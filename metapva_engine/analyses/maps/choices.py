"""The choices that a user makes about a GIS file, and what comes of them."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.findings import Table
from metapva_engine.geography.layers import MapLayer
from metapva_engine.geography.places import Positions
from metapva_engine.notices import Notice

# "table" is for the x and y that the sites already have.
Use = Literal["backdrop", "place", "group", "patches", "habitat", "grid", "rivers", "table"]


@dataclass(frozen=True, kw_only=True)
class LayerChoices:
    """None leaves a choice to MetaPVA. A `crs` of "" asks for a flat map.

    `part` is a layer of the file or a band. `reach` is in kilometres, and `furthest` and
    `widest_gap` are in metres.
    """

    part: int = 0
    crs: str | None = None
    swapped: bool | None = None
    use: Use | None = None
    field: str | None = None
    threshold: float | None = None
    smallest: int = 1
    capacity: float = 1.0
    reach: float | None = None
    furthest: float = 500.0
    widest_gap: float = 100.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """What one use of a file would do. `changes` are sections of the project.

    The `layer` joins the project, though a `preview` of it may be shown first. `names` are drawn
    at `positions`. `choices` has those that were left open filled in. `place` shows the result.
    """

    sentence: str
    choices: LayerChoices
    changes: tuple[object, ...] = ()
    layer: MapLayer | None = None
    preview: MapLayer | None = None
    names: tuple[str, ...] = ()
    positions: Positions | None = None
    table: Table | None = None
    notices: tuple[Notice, ...] = ()
    problem: Notice | None = None
    place: str = ""
