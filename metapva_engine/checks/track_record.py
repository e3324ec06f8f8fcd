"""A series cut at past years, with each outlook's forecast of the counts that followed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.series import Series
from metapva_engine.estimation.fading.series import logs_with_zeros
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.notices import InputError
from metapva_engine.risk.forecast import (
    LEVELS,
    TESTED_YEARS,
    errors_of,
    forecast_logs,
    is_held,
    no_change,
)
from metapva_engine.risk.outlooks.table import OUTLOOKS

NO_CHANGE = "no change"
FEWEST_SEEN, FEWEST_LATER = 8, 3
MOST_CUTS, CLOSEST_CUTS = 4, 3


@dataclass(frozen=True)
class Cut:
    """The log counts of the `years` after `year`, and their forecasts as years by `LEVELS`."""

    year: int
    years: Integers
    outcomes: Floats
    forecasts: dict[str, Floats]

    def errors(self, key: str) -> Floats:
        return errors_of(self.forecasts[key], self.outcomes)[np.isfinite(self.outcomes)]

    def held(self, key: str) -> Floats:
        return is_held(self.forecasts[key], self.outcomes)[np.isfinite(self.outcomes)]


def cut_years(series: Series) -> list[int]:
    """Years with a count above zero, spread from a third of the way along to near the end."""
    seen, counted = series.years[series.counts > 0], series.years[np.isfinite(series.counts)]
    usable = [
        int(year)
        for year in seen[max(FEWEST_SEEN, len(seen) // 3) - 1 :]
        if np.sum((counted > year) & (counted <= year + TESTED_YEARS)) >= FEWEST_LATER
    ]
    count = min(MOST_CUTS, -(-len(usable) // CLOSEST_CUTS))
    return [usable[len(usable) * index // count] for index in range(count)]


def cut_at(
    series: Series, year: int, outlooks: Iterable[str], options: EstimateOptions, seed: int
) -> Cut:
    seen, later = np.split(series.counts, [year - series.first_year + 1])
    earlier, later = replace(series, counts=seen), later[:TESTED_YEARS]
    estimate, ahead = estimate_growth(earlier, options), np.arange(1.0, len(later) + 1)
    if np.ptp(seen[np.isfinite(seen)]) == 0:
        raise InputError("The counts up to then do not vary.")
    forecasts = {
        key: forecast_logs(OUTLOOKS[key], estimate, ahead, seed).quantiles(LEVELS)
        for key in outlooks
    }
    forecasts[NO_CHANGE] = no_change(logs_with_zeros(earlier), ahead)
    outcomes = np.log(np.where(later == 0, seen[seen > 0].min() / 10, later))
    return Cut(year, year + ahead.astype(int), outcomes, forecasts)
