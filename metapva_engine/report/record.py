"""What a reader needs to check a report: the data, and what made the results from them."""

import calendar
import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import fields, replace
from datetime import date

import numpy as np
import scipy

from metapva_engine import phrases
from metapva_engine.analyses.model.overview import ModelMatrices
from metapva_engine.arrays import Floats
from metapva_engine.data.counts import CountTable
from metapva_engine.data.layers import LAYERS
from metapva_engine.data.series import Series
from metapva_engine.findings import Cell, Column, Table
from metapva_engine.importing.options import ImportOptions, Source
from metapva_engine.importing.reader import fingerprint
from metapva_engine.model.patches import MOST_DENSE_PATCHES
from metapva_engine.model.tables import matrix_table
from metapva_engine.notices import InputError
from metapva_engine.project.codec import encode
from metapva_engine.project.opening import has_hand_edits
from metapva_engine.project.project import About, Project
from metapva_engine.project.report_options import ReportOptions
from metapva_engine.version import __version__

UNTITLED = "Population viability analysis"
# Two matrices of this size take some seconds to write.
MOST_MATRIX_PATCHES = 500
NOT_SETTINGS = ("about", "source", "report", "counts", "model", "scenarios", "drivers")
RECORD_NOTE = (
    "A fingerprint changes with any change to what it covers. The same project file in the same "
    "version of MetaPVA gives the same fingerprints and the same results."
)


def report_title(project: Project) -> str:
    return project.report.title.strip() or project.about.title or UNTITLED


def record_table(project: Project) -> Table:
    rows = [
        ("Made on", date.today().isoformat()),
        ("Software", f"MetaPVA {__version__} (NumPy {np.__version__}, SciPy {scipy.__version__})"),
        ("Seed of all random numbers", str(project.randomness.seed)),
    ]
    if counts := project.counts:
        rows += [
            ("Counts", counts.describe()),
            ("Source of the counts", _source(project)),
            ("Fingerprint of the counts", fingerprint(counts)),
        ]
    if project.model:
        rows.append(("Fingerprint of the model", _digest(project.model)))
    # Names, paths and the choice of sections change no result.
    bare = replace(project, about=About(), source=Source(), report=ReportOptions())
    rows.append(("Fingerprint of data and settings", _digest(bare)))
    return Table("Record", (Column("Item"), Column("Value")), tuple(rows), RECORD_NOTE)


def settings_table(project: Project) -> Table:
    """Every setting, under the name that it has in the project file."""
    names = [field.name for field in fields(project) if field.name not in NOT_SETTINGS]
    rows = [row for name in names for row in _flattened(name, encode(getattr(project, name)))]
    return Table("Settings", (Column("Setting"), Column("Value")), tuple(rows))


def layer_table(counts: CountTable, layer: str) -> Table:
    """Years down and sites across. It has no columns if the counts lack this layer."""
    noun = LAYERS[layer].noun
    title = f"{noun.capitalize()} by year and site"
    if layer not in counts.layers:
        return Table(title, (), ())
    show = _in_full if layer == "counts" else phrases.number
    columns = (Column("Year", phrases.year), *(Column(site, show) for site in counts.sites))
    years = zip(counts.years.tolist(), counts.layers[layer].T.tolist(), strict=True)
    return Table(title, columns, tuple((year, *row) for year, row in years), "A blank is unknown.")


def series_table(series: Series | None) -> Table:
    """A decade to a row."""
    if series is None:
        return Table("The series analysed", (), ())
    values = dict(zip(series.years.tolist(), series.counts.tolist(), strict=True))
    rows: list[tuple[Cell, ...]] = [
        (decade, *(values.get(decade + step) for step in range(10)))
        for decade in range(series.first_year // 10 * 10, series.last_year + 1, 10)
    ]
    columns = (Column("Year", phrases.year), *(Column(f"+{step}") for step in range(10)))
    title = f"The series analysed ({series.unit.lower()}): {series.describe()}"
    return Table(title, columns, tuple(rows))


def dispersal_table(matrices: ModelMatrices) -> Table:
    note = "Each row has the shares of one patch's dispersers that head for each column."
    return replace(_matrix_table("Dispersal matrix", matrices, matrices.routes), note=note)


def correlation_table(matrices: ModelMatrices) -> Table:
    note = "How closely two patches share good and bad years, from −1 to 1."
    return replace(_matrix_table("Correlation matrix", matrices, matrices.correlations), note=note)


def _matrix_table(title: str, matrices: ModelMatrices, matrix: Floats | None) -> Table:
    if matrices.model is None or matrix is None or len(matrix) > MOST_MATRIX_PATCHES:
        raise InputError(
            f"A report takes the matrices of up to {MOST_MATRIX_PATCHES} patches. The Model page "
            f"exports those of up to {MOST_DENSE_PATCHES:,}."
        )
    return matrix_table(title, matrices.model.patches.names, matrix)


def _source(project: Project) -> str:
    source = project.source
    if not source.fingerprint:
        return project.about.origin or "Entered in MetaPVA"
    # The project may have been saved on a system with the other kind of slash.
    name = re.split(r"[/\\]", source.path)[-1] or "Pasted text"
    edits = "Edited in MetaPVA since" if has_hand_edits(project) else "Unchanged since"
    return f"{name}{''.join(_reading_choices(source.options))}. {edits} it was read."


def _reading_choices(options: ImportOptions) -> Iterator[str]:
    """Those that change which numbers are taken."""
    if options.sheet:
        yield f", sheet “{options.sheet}”"
    for column, value in options.where:
        yield f", rows where “{column}” is “{value}”"
    if options.count:
        yield f", counts from {phrases.listing([f'“{name}”' for name in options.count])}"
    if options.missing:
        yield f", with {phrases.listing([f'“{code}”' for code in options.missing])} as missing"
    if options.duplicates:
        yield f", taking the {options.duplicates} of repeated counts"
    if options.logged:
        yield ", read as logs"
    if options.by:
        yield f", with a unit for each {phrases.listing([f'“{name}”' for name in options.by])}"
    if options.absent:
        yield f", with a missing row as a {options.absent.replace('-', ' ')}"
    if options.season_start:
        yield f", in seasons that start in {calendar.month_name[options.season_start]}"


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(_floated(encode(value))).encode()).hexdigest()[:16]


def _floated(value: object) -> object:
    """A setting typed as 50 is reopened as 50.0, and must keep its fingerprint."""
    if isinstance(value, dict):
        return {name: _floated(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_floated(item) for item in value]
    return float(value) if type(value) is int else value


def _flattened(name: str, value: object) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flattened(f"{name}.{key}", item)
    else:
        yield name, json.dumps(value, ensure_ascii=False)


def _in_full(value: float) -> str:
    return f"{value:,.12g}"
