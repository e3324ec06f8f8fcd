"""Where many counts are zero, the true total is brought back to the animals that were counted.

The log of a count plus a half cannot fall below that of a zero, so on its own the model flattens
a decline as sites empty.
"""

import numpy as np

from metapva_engine.arrays import Floats

# The SD, in years, of the window in which counts and model are compared.
WINDOW_YEARS = 2.0
# The correction is whole once this share of the counts is zero.
MANY_ZEROS = 0.4
# A year in which the model expects this many animals has half the weight of one with plenty.
FEW_ANIMALS = 3.0


def scarcity_factors(counts: Floats, modelled: Floats, grain: float) -> Floats:
    """For each year's true total. `modelled` is that total over the sites that were counted."""
    years, seen = np.arange(counts.shape[1]), np.nansum(counts, axis=0)
    window = np.exp(-(((years[:, None] - years) / WINDOW_YEARS) ** 2) / 2)
    zeros = window @ (counts == 0).sum(axis=0) / (window @ np.isfinite(counts).sum(axis=0) + 1e-9)
    weights = window / (modelled + FEW_ANIMALS * grain)
    ratios = (weights @ seen + 0.05) / (weights @ modelled + 0.05)
    return np.asarray(ratios ** np.minimum(zeros / MANY_ZEROS, 1))
