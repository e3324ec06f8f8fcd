"""Whether the sites are really measures of one population, which must not be added together."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.choice import name_in_unit
from metapva_engine.data.counts import CountTable
from metapva_engine.importing import meanings, words
from metapva_engine.importing.frame import Frame, combinations
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.options import Answer, Doubt, ImportOptions, Question
from metapva_engine.importing.units import is_measure_column, unit_codes
from metapva_engine.notices import Notice

# Colonies counted in thousands are fractions too, and may well differ thirtyfold.
WIDEST_USUAL_SCALES = 50
LARGEST_SMALL_SCALE = 5
_NAMES_MEASURES = meanings.INDEX | words.Words("fleet gear method series")
_CPUE, _RATE = words.Words("[cln]pue"), words.Words("per density")
_WARNING = "Their sum would mean nothing, so use one of them, or the trend that they share."


def settle_indices(
    table: CountTable,
    frame: Frame,
    layout: Layout,
    path: Path,
    is_jara_pair: bool,
    options: ImportOptions,
    notices: list[Notice],
) -> bool:
    units = {info.unit for info in table.site_info}
    if options.indices is not None or len(table.sites) == len(units):
        return bool(options.indices)
    pairs = zip(table.sites, table.site_info, strict=True)
    names = list(dict.fromkeys(name_in_unit(site, info.unit) for site, info in pairs))
    listed = phrases.listing([f"“{name}”" for name in names], 4)
    known = table.counts[np.isfinite(table.counts) & (table.counts > 0)]
    are_fractions = bool(2 * np.sum(known != np.round(known)) > len(known))
    proof = _differing_measures(frame, layout)
    proof = proof or _said_to_be_indices(frame, layout, names, path, are_fractions)
    proof = proof or "they come with errors on the log scale" * (is_jara_pair and are_fractions)
    if proof:
        text = f"{listed} were read as indices of one population, as {proof}. {_WARNING}"
        notices.append(Notice(text))
        return True
    sign = _named_as_measures(frame, layout, names)
    sign = sign or (_scales(table.counts) if are_fractions and len(units) == 1 else "")
    if sign:
        notices.append(_sites_or_measures(listed, sign, options))
    elif layout.name == "years-down" and not options.count:
        notices.append(Notice(f"Read each of {listed} as a site.", "note"))
    return bool(sign)


def _differing_measures(frame: Frame, layout: Layout) -> str:
    for column in frame.columns:
        if column not in (*layout.by, *layout.site) and is_measure_column(frame, column):
            cells = frame.cells(column)
            given = cells.where(bool)
            units = unit_codes(frame, layout.by)[given]
            if combinations(units, unit_codes(frame, [column])[given]) > combinations(units):
                kinds = phrases.listing([f"“{text}”" for text in cells.texts if text], 4)
                return f"they differ in {frame.title(column)} ({kinds})"
    return ""


def _said_to_be_indices(
    frame: Frame, layout: Layout, names: Sequence[str], path: Path, are_fractions: bool
) -> str:
    headers = [frame.names[column] for column in layout.counts[:1] if layout.site]
    unplaced = [name for name in names if not meanings.is_placed(name)]
    said = list(filter(_CPUE.within, [*headers, *unplaced]))
    rates = list(filter(_RATE.within, unplaced))
    # Whole numbers in “index” reaches, or “per” colony, are counts like any others.
    if are_fractions:
        said += [*filter((_RATE | meanings.INDEX).within, headers), *rates]
        indices = list(filter(meanings.INDEX.within, unplaced))
        said += indices * (2 * len(indices) >= len(names))
        said += [path.name] * (_CPUE | words.Words("indices")).within(path.name)
    elif len(rates) < len(names):
        said += rates
    return f"“{said[0]}” is no plain count" if said else ""


def _named_as_measures(frame: Frame, layout: Layout, names: Sequence[str]) -> str:
    if headed := [c for c in layout.site if _NAMES_MEASURES.make_up(frame.own_name(c))]:
        return f"they are listed under {frame.titles(headed)}"
    if any(map(meanings.is_placed, names)):
        return ""
    said = meanings.METHODS | meanings.INDEX
    ways = [{word for word in words.words_in(name) if said.within(word)} for name in names]
    plain = list(map(meanings.is_plain_count, names))
    # “Bear weir” and “Elk weir” are two sites, counted in one way.
    one_way = all(way == ways[0] for way in ways) and not all(plain)
    bare = all(said.make_up(name) for name in names)
    described = sum(bool(way) or is_plain for way, is_plain in zip(ways, plain, strict=True))
    is_sign = 2 * described > len(names) and (bare or not one_way)
    return "they are named like ways of counting" * is_sign


def _scales(counts: Floats) -> str:
    rows = [known for row in counts if len(known := row[row > 0]) > 1]
    if len(rows) < 2:
        return ""
    sizes = np.array([np.median(row) for row in rows])
    if sizes.min() < LARGEST_SMALL_SCALE and sizes.max() > WIDEST_USUAL_SCALES * sizes.min():
        ends = f"about {phrases.number(sizes.min())} to about {phrases.number(sizes.max())}"
        return f"they are fractions on very different scales, from {ends}"
    if all(abs(row.mean() - 1) < 0.01 for row in rows):
        return "each has been scaled to a mean of 1"
    starts = {row[0] for row in rows}
    return f"each starts at {rows[0][0]:.0f}" if starts in ({1}, {100}) else ""


def _sites_or_measures(listed: str, sign: str, options: ImportOptions) -> Doubt:
    return Doubt.about(
        Question(
            f"Are {listed} sites, or measures of one population? They were taken as measures, as "
            f"{sign}. {_WARNING}",
            "--indices or --not-indices",
            Answer("Measures of one population", replace(options, indices=True)),
            Answer("Sites, to be added together", replace(options, indices=False)),
        )
    )
