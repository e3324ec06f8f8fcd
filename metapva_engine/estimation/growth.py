"""Growth by the chosen estimator: of one series, or of many at once for a simulation study."""

from dataclasses import replace

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.series import Series
from metapva_engine.data.zeros import final_zero_notices
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.estimators.estimator import BatchEstimates
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.notices import InputError

# Where zeros are data, a population is taken to be gone after this many in a row.
ZEROS_WHEN_GONE = 3


def estimate_growth(series: Series, options: EstimateOptions = EstimateOptions()) -> GrowthEstimate:
    """Estimate μ and σ² by the chosen method, or raise InputError saying why it cannot."""
    series = series.trimmed()
    estimate = options.estimator.estimate(series, options).shifted(series.mu_correction)
    estimate = replace(estimate, size=_todays_size(series, estimate), series=series)
    return estimate.with_notices(*final_zero_notices(series))


def estimate_batch(counts: Floats, options: EstimateOptions) -> BatchEstimates:
    """What `estimate_growth` gives for each row of positive counts. All share the same blanks."""
    return options.estimator.batch(*_counted(counts, options), options)


def draw_batch(counts: Floats, options: EstimateOptions, uniforms: Floats) -> tuple[Floats, Floats]:
    """Values of μ and σ² that each series supports: a row for each, on the same `uniforms`."""
    return options.estimator.batch_draws(*_counted(counts, options), options, uniforms)


def _counted(counts: Floats, options: EstimateOptions) -> tuple[Floats, Integers]:
    counted, estimator = np.isfinite(counts[0]), options.estimator
    if not np.all(np.where(counted, counts > 0, np.isnan(counts))):
        raise ValueError("The series of a batch must be positive, with the same blank years.")
    years = np.flatnonzero(counted)
    if len(years) < (needed := estimator.fewest_counts(options)):
        raise InputError(f"This method needs at least {needed} counts, and there are {len(years)}.")
    if not estimator.allows_gaps and np.diff(years).max() > 1:
        raise InputError(f"The {estimator.name.lower()} needs a count in every year.")
    return counts[:, counted], years


def _todays_size(series: Series, estimate: GrowthEstimate) -> float | None:
    # Smoothed, averaged and living sizes all draw on earlier years, and would outlive a last zero.
    if series.course and series.counts[-1] == 0 and np.nansum(series.counts[-ZEROS_WHEN_GONE:]):
        return float(np.median(series.course.sizes_in(series.last_year)))
    if series.counts[-1] == 0:
        return 0.0
    return estimate.size if series.living_size is None else series.living_size
