"""The trend goes on for ever: the diffusion approximation of Dennis et al. (1991)."""

import numpy as np
from numpy.typing import ArrayLike

from metapva_engine.arrays import Floats
from metapva_engine.risk import passage
from metapva_engine.risk.outlooks.outlook import Outlook
from metapva_engine.risk.recovery import probability_of_recovery


class Continuing(Outlook):
    key, name, proviso = "continues", "The trend continues", "If that goes on"
    condition = "if the trend continues"
    methods_text = "the diffusion approximation (Dennis et al. 1991; Holmes & Semmens 2004)"

    def within(self, distance: ArrayLike, years: ArrayLike) -> Floats:
        return passage.probability_within(self.mu, self.sigma2, distance, years)

    def at_end(self, distance: ArrayLike, years: ArrayLike) -> Floats:
        return passage.probability_at_end(self.mu, self.sigma2, distance, years)

    def change(self, years: ArrayLike, score: ArrayLike) -> Floats:
        years = np.asarray(years)
        return np.asarray(self.mu * years + np.sqrt(self.sigma2 * years) * np.asarray(score))

    def paths(self, years: Floats, count: int, rng: np.random.Generator) -> Floats:
        waits = np.diff(years, prepend=0.0)[:, None, None]
        shocks = rng.standard_normal((len(waits), count, self.mu.size))
        return np.cumsum(self.change(waits, shocks), axis=0)

    def ever(self, distance: ArrayLike) -> Floats:
        return passage.probability_ever(self.mu, self.sigma2, distance)

    def within_if_ever(self, distance: ArrayLike, years: ArrayLike) -> Floats:
        # Given that it gets there, a growing population does so as fast as a declining one.
        return passage.probability_within(-np.abs(self.mu), self.sigma2, distance, years)

    def time_to(self, distance: ArrayLike, share: ArrayLike = 0.5) -> Floats:
        return passage.time_to_threshold(self.mu, self.sigma2, distance, share)

    def recovery(self, distance: Floats, years: int, mean_years: int) -> Floats:
        return probability_of_recovery(
            self.mu, self.sigma2, distance, years=years, mean_years=mean_years
        )
