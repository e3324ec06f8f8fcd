"""A species with no row at a site that was surveyed that year: a zero, or a blank."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.importing import meanings, rows, units
from metapva_engine.importing.frame import Frame, combinations, combined
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.options import Answer, Doubt, ImportOptions, Question
from metapva_engine.importing.repeats import Records
from metapva_engine.importing.sheet import MOST_DETAILS
from metapva_engine.importing.sites import Sites
from metapva_engine.importing.values import is_number, parse_number
from metapva_engine.notices import Notice

# A file with more zeros than this writes its zeros out, and so its missing rows are not zeros.
STRAY_ZEROS = 0.005
# A species that comes and goes from the rows is, at its scarcest, down to a few.
FEW = 5


@dataclass(frozen=True, eq=False)
class Surveys:
    """The place and year of each row that shows a survey, whatever species a filter keeps."""

    places: Integers
    years: Integers
    place_of_site: Integers
    writes_zeros: bool


def find_surveys(
    whole: Frame, frame: Frame, layout: Layout, sites: Sites, options: ImportOptions
) -> Surveys | None:
    """None where a missing row cannot be told from a missing survey."""
    species = units.species_column(whole, units.chosen_columns(whole, options))
    if layout.year is None or options.absent == "blank" or (species is None and not options.absent):
        return None
    # A count of nests, or one of another study, does not show that chicks were looked for.
    apart = tuple(c for c in layout.by if species is not None and c != species)
    spanned = {c for c in whole.columns if meanings.species_rank(whole.own_name(c)) is not None}
    spanned |= {*layout.by} - {*apart} if species is None else {species}
    where = tuple(pair for pair in options.where if whole.find(pair[0]) not in spanned)
    whole = rows.apply_filter(whole, replace(options, where=where), [])
    years, cells = rows.row_years(whole, layout.year), whole.cells(layout.counts[0])
    counted = cells.where(is_number)
    zeros = cells.where(lambda text: parse_number(text) == 0)
    if species is not None:
        # A row with no species says that a survey found nothing.
        empty = ~whole.cells(species).where(bool)
        counted, zeros = counted | (empty & ~cells.where(bool)), zeros & ~empty
    codes = (whole.cells(column).codes for column in layout.site + layout.qualifiers + apart)
    places = combined(np.zeros(len(whole.body), np.int64), *codes)
    place_of_site = places[np.searchsorted(whole.body, frame.body[sites.first_rows])]
    shown = counted & np.isfinite(years) & np.isin(places, place_of_site)
    if not shown.any():
        return None
    writes_zeros = zeros.sum() > STRAY_ZEROS * counted.sum()
    return Surveys(places[shown], years[shown].astype(np.int64), place_of_site, writes_zeros)


def with_zeros(
    surveys: Surveys,
    records: Records,
    layers: dict[str, Floats],
    options: ImportOptions,
    notices: list[Notice],
) -> dict[str, Floats]:
    """The layers, with a zero for each missing row if that is what one means."""
    missing = _missing_rows(surveys, records, everywhere=options.absent == "zero-everywhere")
    if not _are_zeros(surveys, records, missing, layers["counts"], options, notices):
        return layers
    filled = {"counts": np.where(missing, 0, layers["counts"])}
    if (effort := layers.get("effort")) is not None:
        filled["effort"] = np.where(missing, _shared_by_place(surveys, effort), effort)
    return layers | filled


def _missing_rows(surveys: Surveys, records: Records, *, everywhere: bool) -> Flags:
    """By site and year. With `everywhere`, a survey of any site stands for one of them all."""
    surveyed = np.zeros((surveys.place_of_site.max() + 1, len(records.years)), bool)
    surveyed[surveys.places, surveys.years - records.years.start] = True
    if everywhere:
        surveyed[:] = surveyed.any(axis=0)
    columns = len(records.sites) // len(surveys.place_of_site)
    missing = surveyed[np.repeat(surveys.place_of_site, columns)]
    missing.flat[records.slots] = False
    return missing


def _are_zeros(
    surveys: Surveys,
    records: Records,
    missing: Flags,
    counts: Floats,
    options: ImportOptions,
    notices: list[Notice],
) -> bool:
    slots = np.flatnonzero(missing)
    if not slots.size:
        return False
    details = tuple(map(records.describe, slots[:MOST_DETAILS].tolist()))
    cases = f"{phrases.counted(len(slots), 'case')}, such as {details[0]}"
    surveyed = "other sites were" if options.absent == "zero-everywhere" else "its site was"
    said = f"A row is missing although {surveyed} surveyed that year, in {cases}."
    if options.absent or surveys.writes_zeros:
        outcome = "are zeros" if options.absent else "stay blank, as the file writes out its zeros"
        notices.append(Notice(f"{said} These {outcome}.", "note", details))
        return bool(options.absent)
    gappy = counts[missing.any(axis=1) & np.isfinite(counts).any(axis=1)]
    scarce = bool(gappy.size and np.quantile(np.nanmin(gappy, axis=1), 0.25) <= FEW)
    zero = Answer("None were seen: zero", replace(options, absent="zero"))
    blank = Answer("They were not counted: blank", replace(options, absent="blank"))
    empty = Answer(
        "Zero, and unlisted sites were empty", replace(options, absent="zero-everywhere")
    )
    reason = (
        "as zeros, since the file lists only what was seen"
        if scarce
        else "as blanks, since those counts never fall to a few"
    )
    question = Question(
        f"{said} Is a missing row a zero? They were read {reason}.",
        "--absent zero or --absent blank",
        *((zero, blank) if scarce else (blank, zero)),
        *[empty] * _has_unlisted_sites(surveys),
    )
    notices.append(Doubt.about(question))
    return scarce


def _has_unlisted_sites(surveys: Surveys) -> bool:
    """Whether some site has no row at all in a year in which others have."""
    listed = combinations(surveys.places, surveys.years - surveys.years.min())
    return listed < len(np.unique(surveys.places)) * len(np.unique(surveys.years))


def _shared_by_place(surveys: Surveys, layer: Floats) -> Floats:
    """For each site and year, the largest value that any unit has at that place."""
    places = np.repeat(surveys.place_of_site, len(layer) // len(surveys.place_of_site))
    largest = np.full((places.max() + 1, layer.shape[1]), np.nan)
    np.fmax.at(largest, places, layer)
    return largest[places]
