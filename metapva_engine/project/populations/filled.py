"""The "fill gaps" rule for totals: blank cells take their values from a state-space fit."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.data.choice import chosen_counts
from metapva_engine.data.counts import LARGEST_COUNT, CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.data.totals import prepared_counts
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.state_space.fit import MOST_SITES, fit_model, search_of
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.populations.fit import panel_of
from metapva_engine.project.project import Project

# One trend for all, since a trend from a site's few counts runs wild when carried over decades.
# The model is fixed so that trying others on the Estimate page never moves the total.
MODEL = FitOptions(growth="common")
BATCH_SITES = 50
MUCH_FILLED = 0.1


def fill_gaps(project: Project) -> tuple[CountTable, tuple[Notice, ...]]:
    """The project's whole table, with the blanks of the chosen sites and years filled.

    Years that no site was counted in stay blank, and so do sites with no counts. It reads
    `counts` and `series`, and remembers recent results.
    """
    return _filled(project.require_counts(), project.series)


@lru_cache(maxsize=6)
def _filled(table: CountTable, options: SeriesOptions) -> tuple[CountTable, tuple[Notice, ...]]:
    # This also refuses years that hold no counts.
    names = prepared_counts(table, options).sites
    window = chosen_counts(table, options).select(years=options.years)
    counted = np.isfinite(window.counts)
    blank = ~counted & counted.any(axis=0) & counted.any(axis=1, keepdims=True)
    if not blank.any():
        return table, ()
    estimates, notices = _estimates(window, options)
    counts = np.where(blank, estimates, window.counts)
    if options.years is None:
        thin = _thin_ends(counts, counted)
        notices += _thin_notices(window, thin & blank.any(axis=0))
        blank &= ~thin
        counts = np.where(blank | counted, counts, np.nan)
    layers = {"counts": counts, **_filled_layers(window, counts, blank, options)}
    if len(layers) > 1:
        text = "Filled cells take their wild fraction or catch rate from the site's nearest years."
        notices.append(Notice(text, "note"))
    start = window.first_year - table.first_year
    place = table.rows_of(names), slice(start, start + len(window.years))
    whole = {name: table.layers[name].copy() for name in layers}
    for name, layer in layers.items():
        whole[name][place] = layer
    filled = replace(table, **whole)  # type: ignore[arg-type]
    return filled, (*_share_notices(window, counts, blank), *notices)


def _estimates(window: CountTable, options: SeriesOptions) -> tuple[Floats, list[Notice]]:
    """A value for every cell of every site that has counts."""
    usable = np.isfinite(logs(window.counts, options.zero_value)).sum(axis=1)
    rows = np.argsort(-usable, kind="stable")[: np.count_nonzero(usable)]
    batches = 1 if len(rows) <= MOST_SITES else math.ceil(len(rows) / BATCH_SITES)
    estimates, notices = np.zeros(window.counts.shape), []
    # Dealt like cards, so that every batch has well-counted sites to show the shared years.
    for batch in (rows[first::batches] for first in range(min(batches, len(rows)))):
        part = window.select(sites=[window.sites[row] for row in batch])
        estimates[batch], converged = _smoothed_counts(part, options)
        if not converged:
            notices = [
                Notice("The fit that fills the gaps did not converge; its values may be off.")
            ]
    if batches > 1:
        text = f"One fit takes up to {MOST_SITES} sites, so gaps were filled in {batches} batches."
        notices.append(Notice(text, "note"))
    if (window.counts == 0).any():
        rule = f"as {options.zero_value:g}" if options.zero_value else "as missing"
        text = f"The fit that fills gaps treats zeros {rule}. A gap with only zeros beside it is 0."
        notices.append(Notice(text, "note"))
    return np.where(_interpolated(window.counts) == 0, 0.0, estimates), notices


def _smoothed_counts(table: CountTable, options: SeriesOptions) -> tuple[Floats, bool]:
    remedy = Remedy("Leave out sites with gaps", replace(options, total="complete-sites"))
    refusal = InputError(
        "The gaps cannot be filled: there are too few counts, or they vary too little, to fit a "
        "model to them. Choose another rule for gaps, or more years.",
        remedy,
    )
    try:
        fit = fit_model(search_of(panel_of(table, options.zero_value)), MODEL)
    except InputError as error:
        raise refusal from error
    if fit.degenerate:
        raise refusal
    return np.exp(np.minimum(fit.smoothed.states, math.log(LARGEST_COUNT / 2))), fit.converged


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
    return [Notice(text, "note", remedies=(Remedy("Choose the years", place="Data"),))]


def _filled_layers(
    window: CountTable, counts: Floats, blank: Flags, options: SeriesOptions
) -> dict[str, Floats]:
    """A filled cell needs these to be corrected like its neighbours."""
    needs_wild = options.hatchery_effectiveness is not None or options.measure == "spawners"
    wanted = ["wild_fraction"] * needs_wild
    wanted += ["harvest_rate", "catch"] * options.before_harvest
    layers = {}
    for name in set(wanted) & set(window.layers):
        layer = window.layers[name]
        guess = _interpolated(layer)
        if name == "catch":
            guess = counts * _interpolated(layer / np.where(window.counts > 0, counts, np.nan))
        layers[name] = np.where(blank & np.isnan(layer), guess, layer)
    return layers


def _interpolated(values: Floats) -> Floats:
    """Straight lines across each row's gaps, and level beyond its ends."""
    columns, result = np.arange(values.shape[1]), values.copy()
    for row in result:
        if (known := np.isfinite(row)).any():
            row[:] = np.interp(columns, columns[known], row[known])
    return result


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
        "total. They are treated as counts, so intervals are too narrow and probabilities too sure."
    )
    details = tuple(
        f"{window.sites[row]}: {phrases.year_list(window.years[blank[row]])}"
        for row in np.flatnonzero(blank.any(axis=1))
    )
    return [Notice(text, "warning" if of_total >= MUCH_FILLED else "note", details)]
