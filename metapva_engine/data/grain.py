"""How finely counts are measured, and which zeros say less than they seem to."""

import numpy as np

from metapva_engine.arrays import Flags, Floats

# Among measures with no zeros, one animal is taken to be this small a part of the lowest.
FINE_SHARE = 0.001
# A fall from this many animals to none in one step may as well be a missed count.
SUDDEN_FALL = 20
FOUNDING_ZEROS = 2


def grain_of(counts: Floats) -> float:
    """The size of one animal: 1 for counts, and less for densities, indices and thousands."""
    positive = counts[counts > 0]
    if not positive.size or np.mean(positive % 1 == 0) > 0.9:
        return 1.0
    return float(min(positive.min() * (1 if (counts == 0).any() else FINE_SHARE), 1))


def doubtful_zeros(counts: Floats, grain: float) -> Flags:
    """Each sudden zero that is a site's last count, though other sites were counted later."""
    found, counted = np.zeros(counts.shape, bool), np.isfinite(counts)
    last_survey = np.flatnonzero(counted.any(axis=0))[-1]
    for row in np.flatnonzero((counts == 0).any(axis=1) & (counted.sum(axis=1) > 1)):
        before, last = np.flatnonzero(counted[row])[-2:]
        is_sudden = counts[row, last] == 0 and counts[row, before] >= SUDDEN_FALL * grain
        found[row, last] = is_sudden and last < last_survey
    return found


def before_founding(counts: Floats, grain: float) -> Flags:
    """The years up to a colony's last empty count, if it began empty and later grew large."""
    is_empty = np.cumsum(counts > 0, axis=1) == 0
    zeros = is_empty & (counts == 0)
    grew = (counts >= SUDDEN_FALL * grain).any(axis=1)
    founded = grew & (zeros.sum(axis=1) >= FOUNDING_ZEROS)
    return np.asarray(founded[:, None] & (np.cumsum(zeros[:, ::-1], axis=1)[:, ::-1] > 0))
