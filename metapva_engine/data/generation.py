"""Generation time, and the living population behind a year's spawners."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from metapva_engine.arrays import Floats
from metapva_engine.data.choice import chosen_counts, unit_counts, with_unit
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.notices import InputError, Remedy


@dataclass(frozen=True)
class Generation:
    """`origin` completes a phrase such as "4.4 years, …"."""

    years: float
    origin: str


def generation_time(table: CountTable | None, options: SeriesOptions) -> float:
    """The user's value, or else the mean age at return. There is no default."""
    return find_generation(table, options).years


def find_generation(table: CountTable | None, options: SeriesOptions) -> Generation:
    own = dict(options.own_generations)
    for name in (options.group, with_unit(table, options).unit_name) if table and own else ():
        if name in own:
            return Generation(own[name], "as entered")
    if options.generation_time is not None:
        return Generation(options.generation_time, "as entered")
    if table is not None and (shares := return_shares(table, options)) is not None:
        borrowed = _pooled_shares(chosen_counts(table, options)) is None
        origin = "the mean age at return" + " at the other sites" * borrowed
        return Generation(float(shares @ np.arange(1, len(shares) + 1)), origin)
    raise InputError(
        "This needs the generation time, and there are no ages to work it out from. "
        "Enter the mean age of parents, in years.",
        Remedy("Enter the generation time", place="data"),
    )


def return_shares(table: CountTable, options: SeriesOptions) -> Floats | None:
    """The share that returns at ages 1, 2…, at the chosen sites or failing that at any."""
    if table.age_shares is None:
        return None
    shares = _pooled_shares(chosen_counts(table, options))
    return _pooled_shares(unit_counts(table, options.unit_name)) if shares is None else shares


def living_weights(table: CountTable, options: SeriesOptions) -> Floats:
    """Of the spawners 0, 1, 2… years from now, the share that is alive already.

    Without ages, all are taken to return at the generation time.
    """
    shares = return_shares(table, options)
    if shares is None:
        years = generation_time(table, options)
        return np.asarray(np.minimum(years - np.arange(np.ceil(years)), 1.0))
    return np.trim_zeros(np.cumsum(shares[::-1])[::-1], "b")


def living_population(wild_spawners: Floats, weights: Floats) -> Floats:
    """McClure et al. (2003), eq. 7, for each year whose later spawners have been counted."""
    if len(wild_spawners) < len(weights):
        return np.zeros(0)
    return np.asarray(sliding_window_view(wild_spawners, len(weights)) @ weights)


def _pooled_shares(table: CountTable) -> Floats | None:
    """Each aged site and year weighs as much as its spawners."""
    if table.age_shares is None:
        return None
    shares = np.nan_to_num(table.age_shares)
    sums = shares.sum(axis=2)
    aged = sums > 0
    if not aged.any():
        return None
    spawners = np.nan_to_num(table.counts[aged])
    weights = spawners if spawners.any() else None
    return np.asarray(np.average(shares[aged] / sums[aged, None], axis=0, weights=weights))
