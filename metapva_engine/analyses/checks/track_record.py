"""How have the outlooks' forecasts fared, on these counts and on real populations?"""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.checks.needs import lacks_counts, require
from metapva_engine.analyses.overview import project_series
from metapva_engine.analyses.risk.outlooks import BOTH, RECORD_LIMITS
from metapva_engine.checks.track_record import (
    FEWEST_LATER,
    FEWEST_SEEN,
    NO_CHANGE,
    Cut,
    cut_at,
    cut_years,
)
from metapva_engine.data.series import Series, is_filled
from metapva_engine.findings import Cell, Column, Method, Summary, Table, paragraph
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk import real_record
from metapva_engine.risk.forecast import TESTED_YEARS

# Errors within this factor of each other are called alike.
ALIKE = 1.05
FILLED = Notice(
    "The gaps in this total were filled from all its years, so early forecasts have had a glimpse "
    "of later ones.",
    "note",
)
SHARE, RATIO = "{:.0%}".format, "{:.2f}".format


@dataclass(frozen=True)
class TrackRecord:
    """With too few counts there are no `cuts`, and only the record on real populations."""

    series: Series
    cuts: tuple[Cut, ...]
    table: Table
    summary: Summary


def check_track_record(project: Project) -> TrackRecord:
    require(lacks_counts, project)
    # It forecasts the counts themselves, so any correction for hatchery parents is set aside.
    series = replace(project_series(project), mu_correction=0.0, living_size=None).trimmed()
    cuts, refused = [], []
    for year in cut_years(series):
        try:
            cuts.append(cut_at(series, year, BOTH, project.estimate, project.randomness.seed))
        except InputError as error:
            refused.append(f"{year}: {error}")
    notices = [Notice(RECORD_LIMITS, "note"), *[FILLED] * (is_filled(series) and bool(cuts))]
    if refused:
        text = f"No forecast could be made from {phrases.counted(len(refused), 'past year')}."
        notices.append(Notice(text, details=tuple(refused)))
    verdict, detail = _verdict(cuts) if cuts else _no_verdict(bool(refused))
    summary = Summary(f"{verdict}. {detail}", verdict, notices=tuple(notices))
    return TrackRecord(series, tuple(cuts), _table(cuts), summary)


def track_record_inputs(project: Project) -> object:
    return project.counts, project.series, project.fit, project.estimate, project.randomness


def track_record_method(project: Project) -> Method:
    return paragraph(
        "Track record",
        "The series was cut at several past years. From the counts up to each, both outlooks "
        f"forecast the counts of up to {TESTED_YEARS} more years. The error is twice the mean "
        "pinball loss of the log count over 19 quantiles, divided by that of a random walk with no "
        "trend. A later zero was scored as a tenth of the lowest earlier count.",
        "The real series are from the Global Population Dynamics Database and NOAA's counts of "
        "salmon. Each was forecast 5, 10 and 20 years ahead, under a prior learned without its "
        "study.",
        RECORD_LIMITS,
    )


def _ratio(cuts: list[Cut], key: str) -> float:
    own, plain = (sum(cut.errors(each).sum() for cut in cuts) for each in (key, NO_CHANGE))
    return float(own / plain)


def _held(cuts: list[Cut], key: str) -> float:
    return float(np.concatenate([cut.held(key) for cut in cuts]).mean())


def _verdict(cuts: list[Cut]) -> tuple[str, str]:
    continues, fades = (_ratio(cuts, key) for key in BOTH)
    verdict = "The two outlooks forecast these counts about equally well"
    if max(continues, fades) > ALIKE * min(continues, fades):
        better = "fading" if fades < continues else "continuing"
        verdict = f"The {better} trend forecast these counts better"
    return verdict, (
        f"From {phrases.counted(len(cuts), 'past year')}, the error was {continues:.2f} times that "
        f"of “no change” if the trend continues, and {fades:.2f} if it fades. One series is weak "
        "evidence: give more weight to the record on many."
    )


def _no_verdict(was_tried: bool) -> tuple[str, str]:
    why = f"That takes {FEWEST_SEEN} counts above zero, and {FEWEST_LATER} counts after them."
    return "These counts cannot test a forecast", "The notice says why." if was_tried else why


def _table(cuts: list[Cut]) -> Table:
    def own(name: str, some: list[Cut]) -> tuple[Cell, ...]:
        return (name, *(_ratio(some, key) for key in BOTH), *(_held(some, key) for key in BOTH))

    rows = [own("Your counts", cuts)] if cuts else []
    for index, years in enumerate(real_record.YEARS_SEEN):
        scores = [
            each[key][index] for each in (real_record.ERRORS, real_record.HELD) for key in BOTH
        ]
        rows.append((f"Real series, from {years} years", *scores))
    rows += [own(f"Yours, from {cut.year}", [cut]) for cut in cuts if len(cuts) > 1]
    columns = (
        Column("Forecasts of"),
        *(Column(f"Error if it {key}", RATIO) for key in BOTH),
        *(Column(f"Held if it {key}", SHARE) for key in BOTH),
    )
    note = (
        "An error under 1 beats “no change”. “Held” is how often the 90% interval held the count. "
        f"The {real_record.SERIES} real series come from {real_record.STUDIES} studies."
    )
    return Table("Your record, beside that on real populations", columns, tuple(rows), note)
