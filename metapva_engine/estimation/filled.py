"""The "fill gaps" rule for totals: blank cells take their values from a state-space fit."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.data.choice import chosen_counts
from metapva_engine.data.counts import CountTable, cell_list
from metapva_engine.data.filled_layers import filled_layers, interpolated, with_window
from metapva_engine.data.grain import doubtful_zeros, grain_of
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.data.series import Filling, Series, SeriesOptions, is_filled
from metapva_engine.data.totals import prepared_counts, sum_sites
from metapva_engine.data.zeros import doubtful_zero_notices, logs
from metapva_engine.estimation.gaps import completed_logs
from metapva_engine.estimation.state_space.fit import (
    DEGENERATE,
    MOST_SITES,
    Fit,
    fit_model,
    search_of,
)
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.panel import panel_of
from metapva_engine.notices import InputError, Notice, Remedy, Severity

# One trend for all, since a trend from a site's few counts runs wild when carried over decades.
# The model and the seed are fixed, so that the series depends on nothing but its own options.
MODEL, SEED = FitOptions(growth="common"), 1
COVARIANCE_DRAWS, VERSIONS_PER_DRAW = 10, 40
VERSIONS = COVARIANCE_DRAWS * VERSIONS_PER_DRAW
BATCH_SITES = 50
MUCH_FILLED = 0.1
LARGEST_LOG_FACTOR = 30


@dataclass(frozen=True)
class _Filled:
    table: CountTable
    notices: tuple[Notice, ...]
    filling: Filling | None


def fill_gaps(table: CountTable, options: SeriesOptions) -> tuple[CountTable, tuple[Notice, ...]]:
    """The whole table, with the blanks of the chosen sites and years filled.

    Years that no site was counted in stay blank, and so do sites with no counts. It remembers
    recent results.
    """
    filled = _filled(table, options)
    return filled.table, filled.notices


def filled_series(table: CountTable, options: SeriesOptions) -> Series:
    """The total of `fill_gaps`, with the doubt that the filling leaves in it."""
    filled = _filled(table, options)
    series = sum_sites(filled.table, options)
    return replace(series, notices=(*filled.notices, *series.notices), filling=filled.filling)


def as_counts_notices(series: Series, subject: str) -> tuple[Notice, ...]:
    """For the results that cannot carry the doubt of the filling."""
    text = f"{subject} take the filled values as counts, which are smoother than real ones."
    return (Notice(text, "note"),) * is_filled(series)


@lru_cache(maxsize=6)
def _filled(table: CountTable, options: SeriesOptions) -> _Filled:
    # This refuses years that hold no counts.
    prepared_counts(table, options)
    window = chosen_counts(table, options).select(years=options.years)
    as_counted = CountTable(window.sites, window.first_year, window.counts)
    try:
        counts, notices = _filled_counts(as_counted, options)
    except InputError as error:
        raise InputError(
            "The gaps cannot be filled: there are too few counts, or they vary too little, to fit "
            "a model to them. Choose another rule for gaps, or more years.",
            Remedy("Leave out sites with gaps", replace(options, total="complete-sites")),
        ) from error
    layers = filled_layers(window, counts, options)
    notices += _layer_notices(window, counts, layers)
    filled = with_window(table, window, {"counts": counts, **layers})
    filling = _filling(as_counted, prepared_counts(filled, options), options.zero_value)
    return _Filled(filled, tuple(notices), filling)


def _filled_counts(window: CountTable, options: SeriesOptions) -> tuple[Floats, list[Notice]]:
    counted = np.isfinite(window.counts)
    blank = ~counted & counted.any(axis=0) & counted.any(axis=1, keepdims=True)
    if not blank.any():
        return window.counts, []
    fits, estimates = _fits(window, options.zero_value), np.zeros(window.counts.shape)
    for fit in fits:
        states = np.minimum(fit.smoothed.states, math.log(LARGEST_COUNT / 2))
        estimates[window.rows_of(fit.panel.sites)] = np.exp(states)
    estimates[(interpolated(window.counts) == 0) & ~_since_doubtful_zero(window)] = 0.0
    counts, notices = np.where(blank, estimates, window.counts), _fit_notices(window, fits, options)
    notices += doubtful_zero_notices(window, grain_of(window.counts))
    if options.years is None:
        thin = _thin_ends(counts, counted)
        notices += _thin_notices(window, thin & blank.any(axis=0))
        blank &= ~thin
        counts = np.where(blank | counted, counts, np.nan)
    return counts, [*_share_notices(window, counts, blank), *notices]


@lru_cache(maxsize=2)
def _fits(window: CountTable, zero_value: float | None) -> tuple[Fit, ...]:
    """Between them they hold every site that has usable counts."""
    usable = np.isfinite(logs(window.counts, zero_value)).sum(axis=1)
    rows = np.argsort(-usable, kind="stable")[: np.count_nonzero(usable)]
    batches = 1 if len(rows) <= MOST_SITES else math.ceil(len(rows) / BATCH_SITES)
    # Dealt like cards, so that every batch has well-counted sites to show the shared years.
    names = [window.sites[row] for row in rows]
    parts = (window.select(sites=names[first::batches]) for first in range(min(batches, len(rows))))
    fits = tuple(fit_model(search_of(panel_of(part, zero_value)), MODEL) for part in parts)
    if any(fit.degenerate for fit in fits):
        raise InputError(DEGENERATE)
    return fits


@lru_cache(maxsize=6)
def _filling(window: CountTable, summed: CountTable, zero_value: float | None) -> Filling | None:
    """`summed` is `window` once filled and corrected. A correction scales with its count."""
    guesses = np.where(np.isnan(window.counts), np.nan_to_num(summed.counts), 0)
    if not guesses.any():
        return None
    totals, rng = np.nansum(summed.counts, axis=0), np.random.default_rng(SEED)
    shares = guesses / np.where(totals > 0, totals, 1)
    factors = np.ones((COVARIANCE_DRAWS, VERSIONS_PER_DRAW, len(totals)))
    for fit in _fits(window, zero_value):
        own, typical = shares[window.rows_of(fit.panel.sites)], fit.smoothed.states.T[..., None]
        draws = completed_logs(fit, COVARIANCE_DRAWS, VERSIONS_PER_DRAW, rng)
        for rows, versions in zip(factors, draws, strict=True):
            errors = np.clip(versions - typical, -LARGEST_LOG_FACTOR, LARGEST_LOG_FACTOR)
            rows += np.einsum("sy,ysv->vy", own, np.expm1(errors))
    for own in (shares * _since_doubtful_zero(window))[_since_doubtful_zero(window).any(axis=1)]:
        factors -= own * (rng.random((*factors.shape[:2], 1)) < 0.5)
    least = math.exp(-LARGEST_LOG_FACTOR)
    return Filling(window.first_year, np.maximum(factors.reshape(VERSIONS, -1), least))


def _since_doubtful_zero(window: CountTable) -> Flags:
    return np.asarray(doubtful_zeros(window.counts, grain_of(window.counts)).cumsum(axis=1) > 0)


def _fit_notices(window: CountTable, fits: tuple[Fit, ...], options: SeriesOptions) -> list[Notice]:
    notices = []
    if not all(fit.converged for fit in fits):
        text = "The fit that fills the gaps did not converge; its values may be off."
        notices.append(Notice(text))
    if len(fits) > 1:
        text = (
            f"One fit takes up to {MOST_SITES} sites, so gaps were filled in {len(fits)} batches."
        )
        notices.append(Notice(text, "note"))
    if (window.counts == 0).any():
        rule = f"as {options.zero_value:g}" if options.zero_value else "as missing"
        text = f"The fit that fills gaps treats zeros {rule}. A gap among zeros is 0."
        notices.append(Notice(text, "note"))
    return notices


def _thin_ends(counts: Floats, counted: Flags) -> Flags:
    """The first and last years in which the counted share is under half that of the best year."""
    totals = np.nansum(counts, axis=0)
    real = np.where(counted, counts, 0).sum(axis=0)
    shares = np.divide(real, totals, out=counted.any(axis=0).astype(float), where=totals > 0)
    solid = np.flatnonzero(shares >= shares.max() / 2)
    columns = np.arange(len(shares))
    return np.asarray((columns < solid[0]) | (columns > solid[-1]))


def _thin_notices(window: CountTable, thin: Flags) -> list[Notice]:
    if not thin.any():
        return []
    text = f"{phrases.year_list(window.years[thin])}: not filled, since too little was counted."
    return [Notice(text, "note", remedies=(Remedy("Choose the years", place="data"),))]


def _layer_notices(window: CountTable, counts: Floats, layers: dict[str, Floats]) -> list[Notice]:
    guessed = np.zeros(counts.shape, dtype=bool)
    for name, layer in layers.items():
        guessed |= np.isnan(window.layers[name]) & np.isfinite(layer)
    if not guessed.any():
        return []
    real = guessed & np.isfinite(window.counts)
    kinds = ((int(real.sum()), "count"), (int((guessed & ~real).sum()), "filled gap"))
    cells = phrases.listing([phrases.counted(*kind) for kind in kinds if kind[0]])
    text = f"For {cells}, the wild fraction or catch comes from the nearest years, as if exact."
    is_much = counts[real].sum() > MUCH_FILLED * np.nansum(counts)
    return [Notice(text, "warning" if is_much else "note", cell_list(window, guessed))]


def _share_notices(window: CountTable, counts: Floats, blank: Flags) -> list[Notice]:
    if not blank.any():
        return []
    known = np.isfinite(counts)
    used = known & known[known.any(axis=1)].all(axis=0)
    of_cells = blank.sum() / used.sum()
    of_total = counts[blank].sum() / (counts[used].sum() or 1.0)
    text = (
        f"{phrases.counted(int(blank.sum()), 'gap is', 'gaps are')} filled from a model: "
        f"{phrases.probability(of_cells)} of the cells and {phrases.probability(of_total)} of the "
        "total. Intervals allow for that, as far as the sites share one trend."
    )
    severity: Severity = "warning" if of_total >= MUCH_FILLED else "note"
    return [Notice(text, severity, cell_list(window, blank))]
