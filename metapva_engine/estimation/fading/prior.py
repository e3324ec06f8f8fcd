"""A prior on the points of the fading model: a mixture of normal distributions."""

from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import ArrayRecord, Floats


@dataclass(frozen=True, eq=False)
class Prior(ArrayRecord):
    """Each kind of population has a share, a mean and a lower Cholesky factor."""

    shares: Floats
    means: Floats
    factors: Floats

    def log_density(self, points: Floats) -> Floats:
        """Up to a constant."""
        parts = [
            np.log(share) + normal_log_density(points, mean, factor)
            for share, mean, factor in zip(self.shares, self.means, self.factors, strict=True)
        ]
        return np.asarray(np.logaddexp.reduce(parts))

    def moments(self) -> tuple[Floats, Floats]:
        """The mean and covariance over all the kinds."""
        mean = self.shares @ self.means
        offsets = self.means - mean
        each = self.factors @ self.factors.mT + offsets[:, :, None] * offsets[:, None, :]
        return mean, np.tensordot(self.shares, each, 1)


def normal_log_density(points: Floats, mean: Floats, factor: Floats) -> Floats:
    scores = (points - mean) @ np.linalg.inv(factor).T
    return np.asarray(-np.einsum("ki,ki->k", scores, scores) / 2 - np.log(np.diag(factor)).sum())
