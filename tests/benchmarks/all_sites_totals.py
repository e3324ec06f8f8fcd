"""Hide counts from complete real tables as monitoring does, and recover the yearly totals."""

import numpy as np
import pandas as pd

from metapva_engine.data.counts import CountTable
from metapva_engine.data.grain import grain_of
from metapva_engine.estimation.all_sites.totals import course_of
from metapva_engine.findings import Column, Table
from tests.reference import shared_file

# With one mask of each table, the ratio swings by a tenth either way.
YEARS, FEWEST_SITES, MASKS = 20, 4, 20


def complete_tables(name):
    """For each unit, the 20 years that most sites cover fully."""
    for _, rows in pd.read_csv(shared_file(f"hindcast/{name}.csv"), low_memory=False).groupby(
        ["study", "unit"]
    ):
        wide = rows.pivot_table("count", "year", "site")
        counts = wide.reindex(range(wide.index.min(), wide.index.max() + 1)).to_numpy().T
        spans = [counts[:, first : first + YEARS] for first in range(counts.shape[1] - YEARS + 1)]
        full = [span[np.isfinite(span).all(axis=1) & (span > 0).any(axis=1)] for span in spans]
        if full and len(best := max(full, key=len)) >= FEWEST_SITES and best.sum(axis=0).all():
            yield best


def hidden(counts, rng):
    """Half the sites start late or stop early, and a fifth of the rest go blank."""
    blank = rng.random(counts.shape) < 0.2
    for row in rng.permutation(len(counts))[: len(counts) // 2]:
        years = rng.integers(4, 11)
        blank[row, slice(years) if rng.random() < 0.5 else slice(-years, None)] = True
    return np.where(blank, np.nan, counts)


def by_site_and_year(counts):
    """Blanks from a Poisson fit of site × year effects, as in TRIM's model 3."""
    counted, values = np.isfinite(counts), np.nan_to_num(counts)
    years = np.ones(counts.shape[1])
    for _ in range(200):
        sites = values.sum(axis=1) / np.maximum(counted @ years, 1e-12)
        years = values.sum(axis=0) / np.maximum(sites @ counted, 1e-12)
    return np.where(counted, counts, np.outer(sites, years)).sum(axis=0)


def score(counts, rng):
    seen, truth = hidden(counts, rng), counts.sum(axis=0)
    seen = seen[(seen > 0).any(axis=1)]
    table = CountTable(tuple(map(str, range(len(seen)))), 1, seen)
    drawn = course_of(table, np.full(seen.shape, grain_of(seen))).counted
    low, median, high = np.quantile(drawn, [0.05, 0.5, 0.95], axis=0)
    peer = by_site_and_year(seen)
    # A year with no blank is known, and one with no animal seen has no effect to compare with.
    scored = np.isnan(seen).any(axis=0) & (peer > 0)
    errors = [np.abs(np.log(each[scored] / truth[scored])).mean() for each in (median, peer)]
    return *errors, ((low <= truth) & (truth <= high))[scored].mean()


def measure(seed=1):
    rng, rows, scores = np.random.default_rng(seed), [], {}
    for name in "salmon", "gpdd":
        scores[name] = [score(each, rng) for each in complete_tables(name) for _ in range(MASKS)]
    for name, found in (scores | {"all": scores["salmon"] + scores["gpdd"]}).items():
        ours, peer, held = np.mean(found, axis=0)
        rows.append((name, len(found) // MASKS, ours, peer, ours / peer, 100 * held))
    titles = ("Data", "Tables", "Error of ln total", "Site × year", "Ratio", "90% held, %")
    return Table("Hidden counts recovered", tuple(map(Column, titles)), tuple(rows))
