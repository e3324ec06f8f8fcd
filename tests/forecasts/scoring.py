"""Both outlooks' forecasts of real series, scored against what followed."""

from dataclasses import dataclass
from itertools import islice
from unittest.mock import patch

import numpy as np

from metapva_engine.checks.track_record import NO_CHANGE
from metapva_engine.data.series import Series
from metapva_engine.estimation.fading import series as fading_series
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.risk.exposure import seeded_draws
from metapva_engine.risk.forecast import LEVELS, errors_of, forecast_logs, is_held, no_change
from metapva_engine.risk.outlooks.fading import Fading
from metapva_engine.risk.outlooks.table import OUTLOOKS
from tests.forecasts.cases import AHEAD, FOLDS, fold_of, scored_cases
from tests.forecasts.learning import learn

LENGTHS = (15, 25)
SMOOTH = 0.25
DIP_YEARS = 10


@dataclass(frozen=True)
class Scores:
    """A row for each case. Quantiles, outcomes and chances of a halving are by years ahead."""

    lengths: np.ndarray
    studies: np.ndarray
    kinds: np.ndarray
    is_smooth: np.ndarray
    outcomes: np.ndarray
    halved: np.ndarray
    dip_chance: np.ndarray
    dipped: np.ndarray
    quantiles: dict
    chances: dict

    def ratio(self, key, rows):
        """The mean error, over that of no change."""
        own, plain = (
            np.nanmean(errors_of(self.quantiles[each][rows], self.outcomes[rows]))
            for each in (key, NO_CHANGE)
        )
        return float(own / plain)

    def held(self, key, rows, axis=None):
        return np.nanmean(is_held(self.quantiles[key][rows], self.outcomes[rows]), axis=axis)


def score_unseen(everything, lessons):
    """Each study is forecast under a prior that was learned without it."""
    folds, rows = fold_of(everything), []
    cases = [case for length in LENGTHS for case in scored_cases(everything, length)]
    for fold in range(FOLDS):
        studies = {study for study, each in folds.items() if each == fold}
        with patch.object(fading_series, "PRIOR", learn(lessons.without(studies))):
            rows += [_score(case) for case in cases if case.study in studies]
    *plain, quantiles, chances = zip(*rows, strict=True)
    by_key = (
        {key: np.array([row[key] for row in it]) for key in it[0]} for it in (quantiles, chances)
    )
    return Scores(*map(np.array, plain), *by_key)


def _score(case):
    estimate, logs = estimate_growth(Series(case.counts)), np.log(case.counts)
    years, half = AHEAD + len(logs) - estimate.year, np.log(estimate.size / 2)
    forecasts = {key: forecast_logs(each, estimate, years) for key, each in OUTLOOKS.items()}
    quantiles = {key: each.quantiles(LEVELS) for key, each in forecasts.items()}
    return (
        len(logs),
        case.study,
        case.kind,
        np.sqrt(np.nanmean(np.diff(logs) ** 2)) < SMOOTH,
        case.outcomes(),
        case.outcomes() < half,
        *_dip(case, estimate),
        quantiles | {NO_CHANGE: no_change(logs, AHEAD)},
        {key: each.cdf(np.full(len(years), half)) for key, each in forecasts.items()},
    )


def _dip(case, estimate):
    """The chance that any count of the next years is under half of today's size, and whether one
    was. It tries the futures behind the headline, with counting error added to them.
    """
    later, rng = case.later[:DIP_YEARS], np.random.default_rng(1)
    if np.isnan(later).any() or estimate.year != len(case.counts):
        return np.nan, False
    futures = Fading.at_draws(estimate, seeded_draws(estimate, 1)).futures
    sizes = futures.log_size[:, None] + list(islice(futures.each_year(8, rng), DIP_YEARS))
    counts = rng.normal(sizes, np.sqrt(futures.parameters.error)[:, None])
    half = futures.log_size.mean() - np.log(2)
    return np.mean(counts.min(axis=0) < half), later.min() < half
