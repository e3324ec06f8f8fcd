"""Logs of counts. A zero has none, so it is treated as missing or replaced, with a notice."""

from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.counts import CountTable, cell_list
from metapva_engine.data.grain import doubtful_zeros
from metapva_engine.data.series import Series
from metapva_engine.notices import Notice, Remedy


def logs(counts: Floats, zero_value: float | None) -> Floats:
    return np.log(np.where(counts == 0, zero_value or np.nan, counts))


def replace_zeros_remedy(series: Series) -> Remedy:
    """Offer half the smallest count, the usual stand-in for "present but not seen"."""
    smallest = np.min(series.counts[series.counts > 0], initial=1.0)
    value = max(float(f"{smallest / 2:.2g}"), 1e-6)
    return Remedy(f"Replace zeros by {value:g}", replace(series.options, zero_value=value))


def zero_rule_notices(series: Series) -> tuple[Notice, ...]:
    zero_years = series.years[series.counts == 0]
    if not zero_years.size:
        return ()
    opening = f"{series.subject} is zero in {phrases.year_list(zero_years)}"
    details = tuple(map(str, zero_years)) if len(zero_years) > 6 else ()
    if series.options.total == "all-sites" and (value := series.options.zero_value):
        return (Notice(f"{opening}. For λ, σ² and risk, a zero is {value:g}.", "note", details),)
    if value := series.options.zero_value:
        text = f"{opening}. Zeros are replaced by {value:g}; the result depends on that value."
        remedy = Remedy("Treat zeros as missing", replace(series.options, zero_value=None))
    elif not (series.counts[series.years < zero_years[-1]] > 0).any() and series.counts[-1] > 0:
        return (Notice(f"{opening}, before any were found, so the trend starts later.", "note"),)
    else:
        text = f"{opening}. A zero has no log and is treated as missing, which understates risk."
        remedy = replace_zeros_remedy(series)
    return (Notice(text, details=details, remedies=(remedy,)),)


def final_zero_notices(series: Series) -> tuple[Notice, ...]:
    counted = np.isfinite(series.counts)
    last_seen = np.max(series.years[series.counts > 0], initial=series.first_year - 1)
    zero_years = series.years[counted & (series.years > last_seen)]
    if not zero_years.size:
        return ()
    counts = "count is" if len(zero_years) == 1 else f"{len(zero_years)} counts are"
    years = phrases.year_list(zero_years)
    return (Notice(f"The last {counts} zero ({years}): the population may already be gone."),)


def doubtful_zero_notices(table: CountTable, grain: float) -> list[Notice]:
    cells = cell_list(table, doubtful_zeros(table.counts, grain))
    text = (
        f"A sudden zero is a site's last count ({phrases.listing(cells, 3)}). Since then, such a "
        "site is taken to be as likely gone as it is to be as before. If the zero means “not "
        "counted”, clear it."
    )
    remedy = Remedy("Edit the counts", place="data/counts")
    return [Notice(text, details=cells[3:] and cells, remedies=(remedy,))] * bool(cells)
