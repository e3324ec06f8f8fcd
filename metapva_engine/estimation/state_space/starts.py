"""Starts for the optimiser that split the variance of yearly changes between Q and H."""

from collections.abc import Iterator

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.identification import OWN_VARIANCES
from metapva_engine.estimation.state_space.likelihood import square_root
from metapva_engine.estimation.state_space.options import FitOptions

Start = tuple[Floats, Floats]

# Q's share of what the sites have in common, and of what sets them apart.
SPLITS = (
    (0.98, 0.02),
    (0.02, 0.98),
    (0.5, 0.5),
    (0.5, 0.02),
    (0.02, 0.5),
    (0.98, 0.5),
    (0.5, 0.98),
)
EVEN_SPLITS = (0.3, 0.001, 0.7)


def scattered_starts(changes: Floats, options: FitOptions) -> Iterator[Start]:
    """The same on every run. They never end for forms with a variance for each site."""
    forms, rng = {options.process, options.observation}, np.random.default_rng(0)
    root, unit = square_root(changes), np.eye(len(changes))
    own = bool(forms & set(OWN_VARIANCES))
    if "equal-covariance" in forms:
        for together, apart in SPLITS[: 2 if own else None]:
            yield _split(root, apart * unit + (together - apart) / len(unit))
    elif not own:
        yield from (_split(root, share * unit) for share in EVEN_SPLITS)
    while own:
        yield _split_by_site(changes, rng)
        if forms & {"unrestricted", "equal-covariance"}:
            axes = np.linalg.qr(rng.standard_normal(changes.shape))[0]
            yield _split(root, axes * _shares(len(unit), rng) @ axes.T)


def _split(root: Floats, shares: Floats) -> Start:
    """A yearly change holds the counting errors of two years."""
    return root @ shares @ root, root @ (np.eye(len(root)) - shares) @ root / 2


def _split_by_site(changes: Floats, rng: np.random.Generator) -> Start:
    """With correlations at random."""
    shares, matrices = _shares(len(changes), rng), []
    for share in shares, (1 - shares) / 2:
        third = share * changes.diagonal() / 3
        factors = np.sqrt(third)[:, None] * rng.standard_normal((len(changes), 2))
        matrices.append(factors @ factors.T + np.diag(third))
    return matrices[0], matrices[1]


def _shares(size: int, rng: np.random.Generator) -> Floats:
    """Mostly near 0 or 1, as at the peaks."""
    return rng.beta(0.4, 0.4, size).clip(0.01, 0.99)
