"""From counts to the course of their total, which is summed within each draw."""

from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.data.counts import CountTable
from metapva_engine.data.course import Course
from metapva_engine.data.grain import before_founding, doubtful_zeros
from metapva_engine.estimation.all_sites.draws import Drawn, draw_count, draw_sites
from metapva_engine.estimation.all_sites.fit import Fit, fit_sites
from metapva_engine.estimation.all_sites.parts import LogCounts
from metapva_engine.estimation.all_sites.scarcity import scarcity_factors
from metapva_engine.estimation.all_sites.second_opinion import with_second_opinion

# The course depends on nothing but the counts, so every page and command agrees on it.
SEED = 1
# Beside the others, a site that was not counted is at most this many times its best ever. The best
# of few counts says little, so the second figure over their number is added.
MOST_RISE, RISE_OF_FEW = 2.0, 3.0
# Taking the half animal off again leaves at least this share.
LEAST_KEPT = 0.1
# Whatever its mean, a Poisson count plus a half has a log whose variance is no more than this.
MOST_CHANCE_VARIANCE = 0.5
LARGEST_LOG = 60.0
# A year is solid if this much of the total was counted, or a smaller part of it at many sites.
SOLID_SHARE, SAMPLE_SHARE, SAMPLE_SITES = 0.4, 0.1, 20
LARGEST_EXCESS = 0.3
INDEX_MEAN = 100.0


@dataclass(frozen=True)
class _Cells:
    """`grains` has the size of one animal in each cell, and `halves` half of that for each site."""

    counts: Floats
    grains: Floats
    doubtful: Flags
    unfounded: Flags

    @classmethod
    def of(cls, counts: Floats, grains: Floats) -> "_Cells":
        grain = float(np.median(grains))
        return cls(counts, grains, doubtful_zeros(counts, grain), before_founding(counts, grain))

    @property
    def halves(self) -> Floats:
        return np.asarray(self.grains.mean(axis=1, keepdims=True) / 2)


def course_of(table: CountTable, grains: Floats, *, are_indices: bool = False) -> Course:
    """Every site needs a count above zero."""
    cells = _Cells.of(table.counts, grains)
    fit = fit_sites(_log_counts(cells, table.layers.get("log_error"), are_indices=are_indices))
    rng = np.random.default_rng(SEED)
    found = _index_course if are_indices else _summed_course
    return found(table.first_year, cells, fit, rng)


def log_counts_of(table: CountTable, grains: Floats, *, are_indices: bool = False) -> LogCounts:
    """As `course_of` fits them."""
    cells = _Cells.of(table.counts, grains)
    return _log_counts(cells, table.layers.get("log_error"), are_indices=are_indices)


def _log_counts(cells: _Cells, errors: Floats | None, *, are_indices: bool) -> LogCounts:
    counted = np.isfinite(cells.counts) & ~cells.doubtful & ~cells.unfounded
    raised = np.where(counted, cells.counts, 0) + cells.grains / 2
    known = np.minimum(cells.grains / raised, MOST_CHANCE_VARIANCE)
    if errors is not None:
        # A stated error already holds the chance in the count, and a zero's cannot be a ratio.
        known = np.fmax(known, np.where(cells.counts > 0, errors**2, 0))
    logs = np.log(raised)
    return LogCounts(logs * counted, counted, known * counted, are_indices, errors is not None)


def _summed_course(first_year: int, cells: _Cells, fit: Fit, rng: np.random.Generator) -> Course:
    counted, to_means = np.isfinite(cells.counts), _log_mean_ratios(fit)
    since_doubt = cells.doubtful.cumsum(axis=1) > 0
    true, at_counted, filled = np.zeros((3, counted.shape[1], draw_count(fit)))
    for drawn in draw_sites(fit, rng):
        rows, halves = drawn.rows, cells.halves[drawn.rows, :, None]
        ceiling = _ceiling(fit, drawn)
        own = np.minimum(drawn.own + to_means[rows, :, None], ceiling)
        # After a doubtful zero, a site is as likely gone as it is to be as before.
        is_gone = since_doubt[rows, :, None] & (rng.random((len(own), 1, own.shape[2])) < 0.5)
        present = ~(is_gone | cells.unfounded[rows, :, None])
        sizes = _sizes(own + drawn.shared - drawn.passing, halves)
        true[:, drawn.columns] += sizes.sum(axis=0, where=present)
        at_counted[:, drawn.columns] += sizes.sum(axis=0, where=fit.counts.counted[rows, :, None])
        guesses = _sizes(np.minimum(drawn.own + drawn.errors, ceiling) + drawn.shared, halves)
        filled[:, drawn.columns] += guesses.sum(axis=0, where=present & ~counted[rows, :, None])

    typical = _sizes(fit.fitted + to_means, cells.halves) * ~cells.unfounded
    least = LEAST_KEPT * cells.halves.min()
    shares = np.sum((typical + least) * counted, axis=0) / (typical + least).sum(axis=0)
    order, solid = rng.permutation(true.shape[1]), _solid(shares, counted.sum(axis=0))
    modelled, grain = np.median(at_counted, axis=1), float(np.median(cells.grains))
    believed = np.where(cells.doubtful | cells.unfounded, np.nan, cells.counts)
    true = np.maximum(true.T[order] * scarcity_factors(believed, modelled, grain), least)
    filled = with_second_opinion(filled.T[order], cells.counts, cells.unfounded)
    filled += np.nansum(cells.counts, axis=0)
    # A sum of uncertain sizes runs high, so the level is set by the counts. No change is affected.
    level = np.median(filled[:, solid], axis=0).sum() / np.median(true[:, solid], axis=0).sum()
    return Course(
        first_year,
        true * np.clip(level, 1 - LARGEST_EXCESS, 1),
        filled,
        typical,
        np.where(counted, cells.counts, typical),
        shares,
        solid & (typical.sum(axis=0) > 0),
        fit.variation.slips > 0,
    )


def _index_course(first_year: int, cells: _Cells, fit: Fit, rng: np.random.Generator) -> Course:
    """The counted total is the mean of the indices that have a value, put on one scale."""
    counted, values = fit.counts.counted, fit.counts.values
    noise = np.exp(2 * fit.log_sds[-1]) * fit.variation.error[:, None] + fit.counts.known
    weights = counted / (noise + fit.variation.slips)
    weights /= np.maximum(weights.sum(axis=0), 1e-300)
    true, means = np.zeros((2, counted.shape[1], draw_count(fit)))
    for drawn in draw_sites(fit, rng):
        centre = (drawn.shared - drawn.passing).mean(axis=0)
        true[:, drawn.columns] = drawn.shared - drawn.passing - centre
        levels = drawn.own.mean(axis=1, where=counted[drawn.rows, :, None], keepdims=True) + centre
        scaled = values[drawn.rows, :, None] - levels
        means[:, drawn.columns] += np.sum(weights[drawn.rows, :, None] * scaled, axis=0)
    surveyed, order = np.asarray(counted.any(axis=0)), rng.permutation(true.shape[1])
    logs = np.array([true, np.where(surveyed[:, None], means, true)]).mT[:, order]
    true, means = INDEX_MEAN * np.exp(np.clip(logs, -LARGEST_LOG, LARGEST_LOG))
    typical = _sizes(fit.fitted, cells.halves)
    filled = np.where(np.isfinite(cells.counts), cells.counts, typical)
    return Course(
        first_year,
        true,
        means,
        typical,
        filled,
        counted.mean(axis=0),
        surveyed,
        fit.variation.slips > 0,
    )


def _log_mean_ratios(fit: Fit) -> Floats:
    """A smooth curve through log counts runs below the counts' mean. This puts it back."""
    used = fit.counts.counted & (fit.variation.slips == 0)
    seen, fitted = (
        np.exp(each) for each in (fit.counts.values, np.minimum(fit.fitted, LARGEST_LOG))
    )
    ratios = seen.sum(axis=1, where=used) / fitted.sum(axis=1, where=used)
    return np.asarray(np.log(ratios)[:, None])


def _ceiling(fit: Fit, drawn: Drawn) -> Floats:
    """Without one, the lognormal's tail at a few long-blank sites would rule the total."""
    counted = fit.counts.counted[drawn.rows, :, None]
    beside_others = fit.counts.values[drawn.rows, :, None] - drawn.shared
    best = beside_others.max(axis=1, where=counted, initial=-np.inf, keepdims=True)
    return np.asarray(best + np.log(MOST_RISE + RISE_OF_FEW / counted.sum(axis=1, keepdims=True)))


def _sizes(logs: Floats, halves: Floats) -> Floats:
    raised = np.exp(np.minimum(logs, LARGEST_LOG))
    return np.asarray(np.maximum(raised - halves, LEAST_KEPT * raised))


def _solid(shares: Floats, sites: Floats) -> Flags:
    is_sample = (sites >= SAMPLE_SITES) & (shares >= SAMPLE_SHARE)
    return np.asarray((shares >= min(SOLID_SHARE, shares.max() / 2)) | is_sample)
