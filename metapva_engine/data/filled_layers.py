"""The other layers of a table whose gaps were filled, by either rule."""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.data.counts import CountTable
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.data.series import SeriesOptions


def with_window(table: CountTable, window: CountTable, layers: dict[str, Floats]) -> CountTable:
    start = window.first_year - table.first_year
    place = table.rows_of(window.sites), slice(start, start + len(window.years))
    whole = {name: table.layers[name].copy() for name in layers}
    for name, layer in layers.items():
        whole[name][place] = layer
    return table.with_layers(whole)


def filled_layers(window: CountTable, counts: Floats, options: SeriesOptions) -> dict[str, Floats]:
    """Whatever a count, real or filled, lacks for its correction comes from the nearest years."""
    layers, counted = {}, np.isfinite(counts)
    needs_wild = options.hatchery_effectiveness is not None or options.measure == "spawners"
    if needs_wild and (wild := window.wild_fraction) is not None:
        layers["wild_fraction"] = np.where((counts > 0) & np.isnan(wild), interpolated(wild), wild)
    if options.before_harvest:
        known = [each for each in (window.harvest_rate, window.catch) if each is not None]
        lacking = counted & np.isnan(known).all(axis=0)
        if (rate := window.harvest_rate) is not None:
            layers["harvest_rate"] = np.where(lacking, interpolated(rate), rate)
        if (catch := window.catch) is not None:
            per_fish = interpolated(catch / np.where(window.counts > 0, counts, np.nan))
            layers["catch"] = np.where(lacking, np.minimum(counts * per_fish, LARGEST_COUNT), catch)
    return layers


def interpolated(values: Floats) -> Floats:
    """Straight lines across each row's gaps, and level beyond its ends."""
    columns, result = np.arange(values.shape[1]), values.copy()
    for row in result:
        if (known := np.isfinite(row)).any():
            row[:] = np.interp(columns, columns[known], row[known])
    return result
