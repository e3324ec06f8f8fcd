"""How often intervals hold the truth when the gaps of a total are filled, on simulated sites."""

from dataclasses import replace

import numpy as np
from scipy import special

from metapva_engine import CountTable, EstimateOptions, SeriesOptions, estimate_growth
from metapva_engine.estimation.estimators.state_space import smooth_series
from metapva_engine.estimation.filled import filled_series
from metapva_engine.findings import Column, Table

RUNS, SITES, YEARS, MU, SIGMA2 = 400, 10, 30, -0.03, 0.02
DECLINE_YEARS = 24
# Gaps, counting-error variance, and the spread of the sites' own trends.
CASES = (
    ("scattered", 0.01, 0),
    ("ragged", 0.01, 0),
    ("ragged", 0.1, 0),
    ("ragged", 0.01, 0.05),
)


def simulated_sites(gaps, error, spread, rng):
    """The true log total, all the counts, and the blanks.

    The total is a random walk, and the sites' shares of it wander, each by its own amount. So the
    model that fills the gaps is only roughly true.
    """
    total = 9 + np.cumsum(rng.normal(MU, SIGMA2**0.5, YEARS))
    trends, wander = rng.normal(0, spread, (SITES, 1)), rng.uniform(0.1, 0.3, (SITES, 1))
    shares = np.cumsum(rng.normal(trends, wander, (SITES, YEARS)), axis=1)
    shares += rng.normal(0, 1, (SITES, 1)) - shares[:, YEARS // 2, None]
    logs = total + special.log_softmax(shares, axis=0) + rng.normal(0, error**0.5, shares.shape)
    blank = rng.random(logs.shape) < (0.35 if gaps == "scattered" else 0.1)
    if gaps == "ragged":
        first, last = rng.integers(0, 15, (SITES, 1)), YEARS - rng.integers(0, 6, (SITES, 1))
        blank |= (np.arange(YEARS) < first) | (np.arange(YEARS) >= last)
    blank[0] = False
    return total, np.exp(logs), blank


def series_of(counts):
    table = CountTable(tuple(map(str, range(SITES))), 1, counts)
    options = SeriesOptions(total="fill-gaps", years=(1, YEARS))
    return filled_series(table, options)


def held(series, total, rng):
    """By the state-space μ, the past decline, and the Dennis μ."""
    changes = smooth_series(series).log_change_draws(YEARS - DECLINE_YEARS, YEARS, 1000, rng)
    limits = (
        estimate_growth(series).mu_interval(),
        np.quantile(changes, [0.025, 0.975]),
        estimate_growth(series, EstimateOptions(method="dennis")).mu_interval(),
    )
    truths = MU, total[-1] - total[-1 - DECLINE_YEARS], MU
    return [low <= truth <= high for (low, high), truth in zip(limits, truths, strict=True)]


def rows(index, runs=RUNS):
    rng, scores, blanks = np.random.default_rng(index), [], []
    for _ in range(runs):
        total, counts, blank = simulated_sites(*CASES[index], rng)
        filled = series_of(np.where(blank, np.nan, counts))
        ways = series_of(counts), replace(filled, filling=None), filled
        scores.append([held(each, total, rng) for each in ways])
        blanks.append(blank.mean())
    names = "every site counted", "filled, taken as counts", "filled, with its doubt"
    shares = (100 * np.mean(scores, axis=0)).tolist()
    case = (*CASES[index], round(100 * np.mean(blanks)))
    return [(*case, name, *each) for name, each in zip(names, shares, strict=True)]


def measure():
    columns = (
        *map(Column, ("Gaps", "Error", "Own trends", "% blank", "Total")),
        *(Column(title, "{:.0f}".format) for title in ("μ", "Past decline", "Dennis μ")),
    )
    found = tuple(row for index in range(len(CASES)) for row in rows(index))
    return Table(f"Per cent of 95% intervals that held, {RUNS} runs a case", columns, found)
