"""The models of Holmes & Semmens (2004) and Cooper & Mangel (1999), each made from a seed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.settings import Dispersal, Environment, HabitatGrowth, Kernel

GRID_SIDE = 7
GRID_GROWTH = (-0.22, -0.01)
GRID_VARIANCE = 0.0625
CHAIN_GROWTH_FACTORS = (0.97, 1.00, 0.96, 0.83, 0.88, 1.00, 1.00, 0.89, 0.99, 0.81)
STREAMS = 10
GRID_ORIGIN = "The 7×7 grid of Holmes & Semmens (2004, §23.6), with growth drawn at random."
FIFTY_ORIGIN = "The 50 like sites with global dispersal of Holmes & Semmens (2004, §23.3)."
CHAIN_ORIGIN = "The chain of ten of Holmes & Semmens (2004, Box 23.1), with a variance of ours."
FAMILY_ORIGIN = "A random 7×7 grid after Holmes & Semmens (2004, §23.10), with ranges of ours."
RIVER_STORIES = {
    1: "nothing changes",
    2: "the sources degrade from year 5",
    3: "every growing stream degrades from year 5",
    4: "the sources degrade from year 5, under a 20-year cycle",
}


@dataclass(frozen=True)
class Preset:
    """Called with a seed, it gives a model. Its `origin` can be told without making one."""

    make: Callable[[int], Model]
    origin: str

    def __call__(self, seed: int) -> Model:
        return self.make(seed)


def grid_patches(columns: int, rows: int, **values: ArrayLike) -> Patches:
    """A full grid, numbered in reading order from the north-west corner."""
    cells = np.arange(columns * rows)
    names = [f"Patch {cell + 1}" for cell in cells]
    return Patches.named(
        names, groups=(), x=cells % columns, y=rows - 1 - cells // columns, **values
    )


def seven_by_seven(seed: int) -> Model:
    mu = np.random.default_rng(seed).uniform(*GRID_GROWTH, GRID_SIDE**2)
    return Model(
        patches=grid_patches(GRID_SIDE, GRID_SIDE, mu=mu, sigma2=GRID_VARIANCE, dispersal=0.075),
        landscape="grid",
        dispersal=Dispersal(kernel="neighbours", global_share=0.2, variation=1 / 3),
        environment=Environment(correlation=0.1),
        origin=GRID_ORIGIN,
    )


def fifty_sites(seed: int = 0, dispersal: float = 0.05) -> Model:
    """All sites are alike, so the seed changes nothing."""
    return Model(
        patches=grid_patches(10, 5, mu=-0.05, sigma2=0.09, dispersal=dispersal),
        landscape="grid",
        environment=Environment(correlation=0.2),
        origin=FIFTY_ORIGIN,
    )


def chain_of_ten(seed: int = 0) -> Model:
    """The paper lists growth factors as if they were μ, and gives no variance."""
    names = [f"Site {number}" for number in range(1, len(CHAIN_GROWTH_FACTORS) + 1)]
    mu = np.log(CHAIN_GROWTH_FACTORS)
    return Model(
        patches=Patches.named(names, mu=mu, sigma2=GRID_VARIANCE, dispersal=0.022),
        landscape="chain",
        dispersal=Dispersal(kernel="neighbours", global_share=0.002 / 0.022),
        environment=Environment(confirmed=True),
        origin=CHAIN_ORIGIN,
    )


def grid_family(kernel: Kernel, seed: int) -> Model:
    """The paper gives no ranges for these, so they follow its 7×7 grid."""
    grid = seven_by_seven(seed)
    patches = grid.patches
    leaving = np.random.default_rng([seed, 1]).uniform(0.02, 0.2, len(patches))
    mu = np.full(len(patches), -0.05) if kernel == "even" else patches.mu
    return replace(
        grid,
        patches=replace(patches, mu=mu, dispersal=leaving),
        dispersal=Dispersal(kernel=kernel, global_share=0.2, direction="south-east"),
        origin=FAMILY_ORIGIN,
    )


def river(scenario: int, seed: int) -> Model:
    """One of the four scenarios. A seed gives the same river in all of them."""
    benefit, harm = np.random.default_rng(seed).gamma(1, 1, (2, STREAMS))
    names = [f"Stream {number}" for number in range(1, STREAMS + 1)]
    model = Model(
        patches=Patches.named(names, sigma2=0, dispersal=0.05, benefit=benefit, harm=harm),
        landscape="chain",
        dispersal=Dispersal(kernel="distance", reach=10.0),
        environment=Environment(cycle_amplitude=0.05 if scenario == 4 else 0.0),
        order="dispersal-first",
        habitat_growth=HabitatGrowth(
            enabled=True, degrading=scenario > 1, degraded_from=1.0 if scenario == 3 else 1.05
        ),
        origin=_river_origin(scenario),
    )
    mu = mean_log_growth(model)
    return replace(model, patches=replace(model.patches, mu=mu, size=100 * np.exp(mu)))


def _river_origin(scenario: int) -> str:
    return f"A random river of Cooper & Mangel (1999), in which {RIVER_STORIES[scenario]}."


PRESETS = {
    "7×7 grid": Preset(seven_by_seven, GRID_ORIGIN),
    "50 sites, global dispersal": Preset(fifty_sites, FIFTY_ORIGIN),
    "Chain of ten": Preset(chain_of_ten, CHAIN_ORIGIN),
    "Grid, global dispersal": Preset(partial(grid_family, "even"), FAMILY_ORIGIN),
    "Grid, to neighbours": Preset(partial(grid_family, "neighbours"), FAMILY_ORIGIN),
    "Grid, to the south-east": Preset(partial(grid_family, "directional"), FAMILY_ORIGIN),
    "River 1: no change": Preset(partial(river, 1), _river_origin(1)),
    "River 2: sources degrade": Preset(partial(river, 2), _river_origin(2)),
    "River 3: more degrade": Preset(partial(river, 3), _river_origin(3)),
    "River 4: with a cycle": Preset(partial(river, 4), _river_origin(4)),
}
