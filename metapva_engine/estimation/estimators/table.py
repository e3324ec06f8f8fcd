"""The table of estimators."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from metapva_engine.data.series import Series
from metapva_engine.data.zeros import final_zero_notices
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.estimators import dennis, running_sum
from metapva_engine.estimation.estimators import state_space as single_state_space
from metapva_engine.estimation.options import EstimateOptions, Method
from metapva_engine.notices import InputError


@dataclass(frozen=True)
class Estimator:
    name: str
    estimate: Callable[[Series, EstimateOptions], GrowthEstimate]
    advice: str


ESTIMATORS: dict[Method, Estimator] = {
    "state-space": Estimator(
        single_state_space.NAME,
        single_state_space.estimate_state_space,
        "Suits most counts: it allows for gaps and counting error, and its intervals hold best.",
    ),
    "dennis": Estimator(
        dennis.NAME,
        dennis.estimate_dennis,
        "Suits accurate counts, with or without gaps. Counting error inflates its σ² and risk.",
    ),
    "running-sum": Estimator(
        running_sum.NAME,
        running_sum.estimate_running_sum,
        "Suits 16 or more unbroken years of noisy counts, such as spawners. Its σ² is rough.",
    ),
}


def estimate_growth(series: Series, options: EstimateOptions = EstimateOptions()) -> GrowthEstimate:
    """Estimate μ and σ² by the chosen method, or raise InputError saying why it cannot."""
    if options.method not in ESTIMATORS:
        raise InputError(f"The method must be one of {', '.join(ESTIMATORS)}.")
    series = series.trimmed()
    estimate = ESTIMATORS[options.method].estimate(series, options).shifted(series.mu_correction)
    estimate = replace(estimate, size=_todays_size(series, estimate))
    return estimate.with_notices(*final_zero_notices(series))


def _todays_size(series: Series, estimate: GrowthEstimate) -> float | None:
    # Smoothed, averaged and living sizes all draw on earlier years, and would outlive a last zero.
    if series.counts[-1] == 0:
        return 0.0
    return estimate.size if series.living_size is None else series.living_size
