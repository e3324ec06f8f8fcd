"""The years to total when the user has chosen none."""

import numpy as np

from metapva_engine.data.counts import CountTable

ENOUGH_YEARS = 10
# Risk is projected from the last year, so a span loses a tenth of its worth per year of age.
WORTH_KEPT_PER_YEAR = 0.9


def best_complete_span(table: CountTable) -> tuple[int, int]:
    """The span whose complete sites hold the most counts, favouring spans that end recently.

    Years in which no site was counted are passed over, so biennial surveys count as complete.
    """
    counted = np.isfinite(table.counts)
    surveyed = counted.any(axis=0)
    years = table.years[surveyed]
    if not years.size:
        return table.first_year, table.last_year
    runs = np.zeros(len(table.sites), dtype=int)
    site_totals = np.arange(1, len(runs) + 1)
    candidates = []
    for end, column in enumerate(counted[:, surveyed].T):
        runs = (runs + 1) * column
        lengths = np.sort(runs)[::-1]
        enough = min(int(lengths[0]), ENOUGH_YEARS)
        held = np.where(lengths >= enough, lengths * site_totals, 0)
        start = end - lengths[held.argmax()] + 1
        worth = held.max() * WORTH_KEPT_PER_YEAR ** float(years[-1] - years[end])
        candidates.append((enough, worth, int(years[start]), int(years[end])))
    return max(candidates)[2:]
