"""Sites with too little data to be given a trend of their own."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import LeftOut

# With fewer, real change cannot be told from counting error.
FEWEST_COUNTS = 5


def unclassified_sites(table: CountTable, zero_value: float | None = None) -> tuple[LeftOut, ...]:
    """Each such site with the reason. Pass prepared counts to judge the years in use."""
    counted = np.isfinite(table.counts).sum(axis=1)
    positive = (table.counts > 0).sum(axis=1)
    usable = counted if zero_value else positive
    return tuple(
        LeftOut(table.sites[row], _reason(int(counted[row]), int(usable[row]), int(positive[row])))
        for row in np.flatnonzero((usable < FEWEST_COUNTS) | (positive == 0))
    )


def _reason(counted: int, usable: int, positive: int) -> str:
    if not counted:
        return "no counts"
    if not positive:
        return "every count is zero"
    kind = " above zero" if usable < counted else ""
    return f"only {phrases.counted(usable, 'count')}{kind}"
