"""The fading model fitted to a series, with its gaps, zeros and known errors."""

from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.series import Series, known_log_variances
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.fading.learned import PRIOR
from metapva_engine.estimation.fading.posterior import Posterior, fit_logs
from metapva_engine.notices import Notice

# A zero says only that there were few, so its stand-in is given this variance on the log scale.
ZERO_VARIANCE = 1.0


@lru_cache(maxsize=8)
def fit_series(series: Series) -> Posterior:
    """`series` must hold a count above zero. Any years before the first are left out."""
    known = np.nan_to_num(known_log_variances(series)) + ZERO_VARIANCE * (series.counts == 0)
    first = int(np.argmax(series.counts > 0))
    return fit_logs(logs_with_zeros(series)[first:], known[first:], PRIOR)


def logs_with_zeros(series: Series) -> Floats:
    return logs(series.counts, series.options.zero_value or _stand_in(series))


def zero_notices(series: Series | None) -> tuple[Notice, ...]:
    if series is None or series.options.zero_value:
        return ()
    if not (series.counts[np.argmax(series.counts > 0) :] == 0).any():
        return ()
    value = phrases.number(_stand_in(series))
    text = f"The fading outlook takes each zero as a rough count of {value}, half the lowest other."
    return (Notice(text, "note"),)


def _stand_in(series: Series) -> float:
    return float(series.counts[series.counts > 0].min()) / 2
