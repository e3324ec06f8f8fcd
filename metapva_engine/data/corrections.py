"""Corrections for hatchery fish (McClure et al. 2003, eq. 10) and for harvest."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.counts import CountTable
from metapva_engine.data.layers import LAYERS
from metapva_engine.data.series import SeriesOptions
from metapva_engine.notices import InputError, Remedy

POOLED_YEARS = 4


@dataclass(frozen=True)
class WildShare:
    """The mean of ln w*, and whether years had to be pooled for want of wild fish."""

    mean_log: float
    is_pooled: bool


def has_wild_fractions(table: CountTable) -> bool:
    return _is_known(table.wild_fraction)


def has_hatchery_fish(table: CountTable) -> bool:
    return table.wild_fraction is not None and bool((table.wild_fraction < 1).any())


def has_harvest(table: CountTable) -> bool:
    return _is_known(table.catch) or _is_known(table.harvest_rate)


def corrected(table: CountTable, options: SeriesOptions) -> CountTable:
    """The counts to estimate on. A count that cannot be corrected becomes a blank.

    The layers that correct counts are dropped, so that nothing can be corrected twice.
    """
    counts = _before_harvest(table, options) if options.before_harvest else table.counts
    if (effectiveness := options.hatchery_effectiveness) is not None:
        if not has_wild_fractions(table):
            raise InputError(
                "The hatchery correction needs wild fractions, and the chosen sites have none.",
                Remedy("Use all spawners", replace(options, hatchery_effectiveness=None)),
            )
        wild = wild_part(table, counts)
        counts = wild + effectiveness * (counts - wild)
    used = {key: None for key in LAYERS if LAYERS[key].corrects or key == "effort"}
    counts = counts * effort_factors(table)
    return table.with_layers(used | {"counts": counts})


def effort_factors(table: CountTable) -> Floats:
    """What brings each count to its site's usual effort. A visit with no effort is no count."""
    if (effort := table.layers.get("effort")) is None:
        return np.ones(table.counts.shape)
    known = (effort > 0) & np.isfinite(table.counts)
    usual = effort.sum(axis=1, where=known) / np.maximum(known.sum(axis=1), 1)
    factors = np.where(known, usual[:, None] / np.where(known, effort, 1), 1)
    return np.where((effort == 0) & ~(table.counts > 0), np.nan, factors)


def wild_part(table: CountTable, counts: Floats) -> Floats:
    """No spawners means no wild spawners, though their fraction is then unknown."""
    if table.wild_fraction is None:
        return counts
    return np.where(counts == 0, 0.0, counts * table.wild_fraction)


def wild_shares(table: CountTable, years: Integers) -> Floats:
    """The wild share of the total in these years. Unknown ones come from the nearest years."""
    wild = wild_part(table, table.counts)
    known = table.counts.sum(axis=0, where=np.isfinite(wild))
    if not (seen := known > 0).any():
        return np.ones(len(years))
    return np.asarray(
        np.interp(years, table.years[seen], np.nansum(wild, axis=0)[seen] / known[seen])
    )


def wild_share(wild: Floats, effective: Floats, name: str, options: SeriesOptions) -> WildShare:
    """From yearly wild and effective spawners. A year with no fish at all says nothing of w*."""
    seen = effective > 0
    is_pooled = bool((wild[seen] == 0).any())
    if is_pooled:
        wild, effective = _running_sums(wild), _running_sums(effective)
        seen = effective > 0
    if (wild[seen] == 0).any():
        raise InputError(
            f"For {POOLED_YEARS} years running, {name} has hatchery fish but no wild ones, so "
            "the hatchery correction has no finite value. Choose other years or sites.",
            Remedy("Use wild fish only", replace(options, hatchery_effectiveness=0.0)),
            Remedy("Use all spawners", replace(options, hatchery_effectiveness=None)),
        )
    mean_log = float(np.log(wild[seen] / effective[seen]).mean()) if seen.any() else 0.0
    return WildShare(mean_log, is_pooled)


def _running_sums(values: Floats) -> Floats:
    counted = np.flatnonzero(np.isfinite(values))
    span = np.nan_to_num(values[counted[0] : counted[-1] + 1])
    return np.asarray(sliding_window_view(span, min(POOLED_YEARS, len(span))).sum(axis=1))


def _before_harvest(table: CountTable, options: SeriesOptions) -> Floats:
    if not has_harvest(table):
        raise InputError(
            "Counts before harvest need catches or harvest rates, and the chosen sites have none.",
            Remedy("Use the counts as they are", replace(options, before_harvest=False)),
        )
    counts = np.full(table.counts.shape, np.nan)
    if table.harvest_rate is not None:
        counts = table.counts / np.where(table.harvest_rate < 1, 1 - table.harvest_rate, np.nan)
    if table.catch is not None:
        counts = np.where(np.isnan(table.catch), counts, table.counts + table.catch)
    return counts


def _is_known(layer: Floats | None) -> bool:
    return layer is not None and bool(np.isfinite(layer).any())
