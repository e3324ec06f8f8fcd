"""Both outlooks on real series, each study under a prior that was learned without it."""

from itertools import pairwise

import numpy as np

from metapva_engine.findings import Column, Table
from metapva_engine.risk.outlooks.table import OUTLOOKS
from tests.forecasts.cases import AHEAD, real_series
from tests.forecasts.learning import lessons_from
from tests.forecasts.scoring import DIP_YEARS, LENGTHS, score_unseen

CHANCES = (0, 0.1, 0.3, 0.5, 0.7, 1.001)
SHARE = "{:.1%}".format


def measure():
    everything = real_series()
    scores = score_unseen(everything, lessons_from(everything))
    groups = {
        "All": scores.lengths > 0,
        "Birds": scores.kinds == "Aves",
        "Mammals": scores.kinds == "Mammalia",
        "Smooth": scores.is_smooth,
    }
    rows = []
    for key in OUTLOOKS:
        for name, members in groups.items():
            for lengths in (*zip(LENGTHS), LENGTHS):
                used = members & np.isin(scores.lengths, lengths)
                found = scores.ratio(key, used), *scores.held(key, used, axis=0)
                rows.append((key, name, " and ".join(map(str, lengths)), int(used.sum()), *found))
    columns = (
        *map(Column, ("Outlook", "Series", "Years seen", "Cases", "Error over no change's")),
        *(Column(f"90% held at {each:g}", SHARE) for each in AHEAD),
    )
    return Table("Forecasts of real series", columns, tuple(rows), _halvings(scores).as_text())


def _halvings(scores):
    scored = np.isfinite(scores.outcomes)
    claims = {key: (scores.chances[key][scored], scores.halved[scored]) for key in OUTLOOKS}
    claims[f"fades, in any of {DIP_YEARS} years"] = scores.dip_chance, scores.dipped
    rows = tuple(
        (name, int(used.sum()), stated[used].mean(), came[used].mean())
        for name, (stated, came) in claims.items()
        for low, high in pairwise(CHANCES)
        if (used := (low <= stated) & (stated < high)).any()
    )
    columns = (Column("Outlook"), Column("Cases"), Column("Stated", SHARE), Column("Came", SHARE))
    return Table("\nChances of a count under half of today's size", columns, rows)
