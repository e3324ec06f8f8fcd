"""Coordinates that were probably written the wrong way round, or without their minus sign."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.geography.base_map import is_near_land
from metapva_engine.geography.charts import kilometres_between, wrapped
from metapva_engine.progress import report_progress

MOST_TRIED = 24
FEWEST_FOR_STRAYS = 4
# A stray lies this many times further out than most, and no nearer than this.
STRAY_FACTOR, STRAY_KM = 4, 200

Mend = Callable[[Floats, Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Slip:
    fault: str
    cure: str
    mend: Mend


SWAP = Slip("latitude and longitude swapped", "Swap them", lambda east, north: (north, east))
SLIPS = (
    SWAP,
    Slip("the wrong sign on the longitude", "Change the sign", lambda x, y: (-wrapped(x), y)),
    Slip("the wrong sign on the latitude", "Change the sign", lambda x, y: (x, -y)),
)


def all_look_swapped(longitudes: Floats, latitudes: Floats) -> bool:
    """Whether they are off the globe or far out at sea, and would be by land if swapped."""
    if abs(longitudes).max() > 90 or abs(latitudes).max() > 360:
        return False
    if abs(latitudes).max() > 90:
        return True
    step = -(-len(longitudes) // MOST_TRIED)
    east, north = longitudes[::step], latitudes[::step]
    return _share_by_land(east, north) <= 0.5 and _share_by_land(north, east) >= 0.9


def strays(longitudes: Floats, latitudes: Floats) -> Iterator[tuple[Slip, Flags]]:
    """Places far from the rest, which one slip of the pen would explain."""
    if len(longitudes) < FEWEST_FOR_STRAYS:
        return
    step = -(-len(longitudes) // 200)
    east, north = longitudes[::step], latitudes[::step]
    middle = kilometres_between(east[:, None], north[:, None], east, north).sum(axis=1).argmin()
    away = kilometres_between(east[middle], north[middle], longitudes, latitudes)
    usual = float(np.quantile(away, 0.7, method="lower"))
    far = away > max(STRAY_FACTOR * usual, STRAY_KM)
    for slip in SLIPS:
        x, y = slip.mend(longitudes, latitudes)
        mended = kilometres_between(east[middle], north[middle], x, y)
        explained = (
            far & (abs(y) <= 90) & (mended <= np.minimum(away / STRAY_FACTOR, max(3 * usual, 50)))
        )
        if explained.any():
            yield slip, explained
        far &= ~explained


def _share_by_land(longitudes: Floats, latitudes: Floats) -> float:
    report_progress()
    return float(np.mean(list(map(is_near_land, longitudes.tolist(), latitudes.tolist()))))
