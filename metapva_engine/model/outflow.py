"""Where one patch's dispersers go, as arrows and in words."""

from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers
from metapva_engine.model.dispersal import destinations
from metapva_engine.model.model import Model

MOST_ARROWS = 24
LEAST_SHARE = 1e-6


@dataclass(frozen=True)
class Outflow:
    """The destinations to draw, largest first, with their shares of the dispersers."""

    origin: int
    destinations: tuple[int, ...]
    shares: tuple[float, ...]
    sentence: str


def outflow(model: Model, origin: int) -> Outflow:
    name, leaving = model.patches.names[origin], float(model.patches.dispersal[origin])
    if not leaving:
        return Outflow(origin, (), (), f"Nothing leaves {name}.")
    shares = destinations(model, origin)
    staying, dying = float(shares[origin]), 1 - float(shares.sum())
    shares[origin] = 0
    reached = np.flatnonzero(shares >= LEAST_SHARE)
    drawn = _worth_drawing(shares, reached)
    fates = [
        (float(shares.sum()), f"go to {phrases.counted(len(reached), 'patch', 'patches')}"),
        (dying, "die on the way"),
        (staying, "stay after all"),
    ]
    told = [f"{share_text(share)} {fate}" for share, fate in fates if share >= LEAST_SHARE]
    sentence = f"Each year {share_text(leaving)} leave {name}. Of those, {phrases.listing(told)}."
    if len(drawn) < len(reached):
        carried = share_text(float(shares[drawn].sum()))
        sentence += f" The {len(drawn)} routes drawn carry {carried}."
    return Outflow(origin, tuple(drawn.tolist()), tuple(shares[drawn].tolist()), sentence)


def share_text(share: float) -> str:
    return phrases.percent(float(f"{share:.{3 if share >= 0.1 else 2}g}"))


def _worth_drawing(shares: Floats, reached: Integers) -> Integers:
    """The largest flows. Drawing some of many equal ones would suggest that those are special."""
    ranked: Integers = reached[np.argsort(-shares[reached], kind="stable")]
    if len(ranked) <= MOST_ARROWS:
        return ranked
    above: Integers = ranked[shares[ranked] > shares[ranked[MOST_ARROWS]] * (1 + 1e-9)]
    if above.size:
        return above
    # All are alike, so a sample from all over the map gives the right picture.
    alike: Integers = ranked[np.isclose(shares[ranked], shares[ranked[0]], atol=0)]
    return alike.take(np.linspace(0, len(alike) - 1, MOST_ARROWS).astype(int))
