"""Small models, and their λ by plain means."""

import numpy as np

from metapva_engine import Project
from metapva_engine.model.dispersal import mixing
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.sensitivity_options import (
    SensitivityOptions,
)

STEADY = Model(
    patches=Patches.named(
        "ABCD",
        groups=("Up", "Up", "Down", ""),
        mu=[0, -0.05, -0.02, -0.1],
        sigma2=0,
        dispersal=0.1,
        habitat=[3, 1, 1, 1],
        cost=[400, 100, 100, 100],
    )
)
NOISY = Model(patches=Patches.named("ABCDEF", mu=-0.05, sigma2=0.1, dispersal=0.3))


def having(model=None, counts=None, **options):
    return Project(model=model, counts=counts, sensitivity=SensitivityOptions(**options))


def eigenvalue(model, factors=1):
    matrix = mixing(model).matrix().T * np.exp(model.patches.mu) * factors
    return np.linalg.eigvals(matrix).real.max()
