"""The exact restricted likelihood, at a cost in proportion to the number of sites.

Each site's years-by-years block is inverted alone, and the shared course is brought in by the
Woodbury identity. Arrays have a first axis for each set of SDs that is solved at once.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.estimation.all_sites import parts
from metapva_engine.estimation.all_sites.parts import LogCounts, Variation
from metapva_engine.progress import report_progress

NUMBERS_AT_ONCE = 2**18


@dataclass(frozen=True)
class Solution:
    """`precisions` are the sites' own, with their levels integrated out and zeros at blanks.

    The shared course has the posterior `mean`, and the covariance `root` times its transpose.
    `noise` is the variance of each cell's counting error.
    """

    log_sds: Floats
    noise: Floats
    precisions: Floats
    mean: Floats
    root: Floats
    log_likelihood: Floats


def solve(counts: LogCounts, log_sds: Floats, variation: Variation) -> Solution:
    sites, years = counts.values.shape
    own = counts.own_covariance(log_sds)
    errors = np.exp(2 * log_sds[:, parts.ERROR, None]) * variation.error
    noise = errors[..., None] + counts.known + variation.slips
    precisions, log_determinant = np.zeros((len(log_sds), sites, years, years)), 0 * errors[:, 0]
    for rows, columns in counted_years(counts, len(log_sds) * years**2):
        down, across = columns[:, :, None], columns[:, None]
        covariances = own[:, down, across] * variation.own[rows, None]
        inverses, logs = _invert(
            covariances, noise[:, rows, columns], counts.counted[rows, columns]
        )
        precisions[:, rows[:, None], down, across] = inverses
        log_determinant += logs
    pulls = (precisions @ counts.values[..., None])[..., 0]
    prior_root = np.linalg.cholesky(parts.shared_covariance(log_sds, years))
    inner = np.linalg.cholesky(np.eye(years) + prior_root.mT @ precisions.sum(axis=1) @ prior_root)
    root = np.linalg.solve(inner, prior_root.mT).mT
    scores = root.mT @ pulls.sum(axis=1)[..., None]
    squares = np.sum(pulls * counts.values, axis=(1, 2)) - np.sum(scores**2, axis=(1, 2))
    log_determinant += 2 * np.log(inner.diagonal(0, 1, 2)).sum(axis=1)
    mean = (root @ scores)[..., 0]
    return Solution(log_sds, noise, precisions, mean, root, -(squares + log_determinant) / 2)


def counted_years(counts: LogCounts, numbers_each: int) -> Iterator[tuple[Integers, Integers]]:
    """Batches of sites with about as many counts: their rows, and each one's counted columns.

    A site with fewer counts than others of its batch is padded with blank years.
    """
    by_counts = np.argsort(counts.counted.sum(axis=1), kind="stable")
    for batch in site_batches(len(by_counts), numbers_each):
        counted = counts.counted[by_counts[batch]]
        columns = np.argsort(~counted, axis=1, kind="stable")
        yield by_counts[batch, None], columns[:, : counted.sum(axis=1).max()]


def site_batches(sites: int, numbers_each: int) -> Iterator[slice]:
    """Few enough sites at a time to keep the working arrays small."""
    step = max(NUMBERS_AT_ONCE // numbers_each, 1)
    for first in range(0, sites, step):
        report_progress()
        yield slice(first, first + step)


def _invert(covariances: Floats, noise: Floats, counted: Flags) -> tuple[Floats, Floats]:
    """A blank year becomes a row of the identity, which changes neither result."""
    diagonal = np.arange(counted.shape[1])
    covariances *= counted[:, None] * counted[..., None]
    covariances[..., diagonal, diagonal] += np.where(counted, noise, 1.0)
    logs = 2 * np.log(np.linalg.cholesky(covariances)[..., diagonal, diagonal]).sum(axis=-1)
    inverses = np.linalg.inv(covariances)
    inverses[..., diagonal, diagonal] *= counted
    sums = inverses.sum(axis=-1)
    totals = sums.sum(axis=-1)
    inverses -= sums[..., None] * (sums / totals[..., None])[..., None, :]
    return np.asarray(inverses, float), (logs + np.log(totals)).sum(axis=1)
