"""Read a table of counts in any of the three layouts."""

import hashlib
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.choice import describe_units
from metapva_engine.data.counts import CountTable
from metapva_engine.importing import error_table, rows, standards, units
from metapva_engine.importing.assembly import assemble
from metapva_engine.importing.darwin_core import with_partner
from metapva_engine.importing.files import read_sheet
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.header import find_heading, holds_counts
from metapva_engine.importing.indices import settle_indices
from metapva_engine.importing.layout import (
    Layout,
    across_layout,
    down_layout,
    year_column,
    year_headed_columns,
)
from metapva_engine.importing.numbers import doubt_about_logs
from metapva_engine.importing.options import Answer, Doubt, ImportOptions, Question, Source
from metapva_engine.importing.seasons import by_season
from metapva_engine.importing.sheet import Sheet
from metapva_engine.importing.short_years import spell_out_years
from metapva_engine.importing.text import parse_sheet
from metapva_engine.notices import InputError, Notice


@dataclass(frozen=True, repr=False)
class Imported:
    """The counts that were read. `source.notices` says what was noticed on the way.

    With `indices`, the sites are measures of one population, and must not be added together. `by`
    names the columns that tell the units apart. `is_sample` marks a standard survey's counts,
    which are of only a small part of the population.
    """

    table: CountTable
    source: Source
    indices: bool = False
    by: tuple[str, ...] = ()
    is_sample: bool = False

    def __repr__(self) -> str:
        return f"<Imported: {self.table.describe()}>"


@dataclass(eq=False)
class Attempt:
    """As much as a reading found out before it finished or stopped, for the import dialog.

    `frame` is the whole table and `used` the rows that were read. With `imported`, a `problem`
    is only the first of the `doubts`, which the notices also raise.
    """

    options: ImportOptions
    sheet: Sheet | None = None
    frame: Frame | None = None
    used: Frame | None = None
    layout: Layout | None = None
    imported: Imported | None = None
    problem: InputError | None = None
    doubts: tuple[Question, ...] = ()
    description: str = ""
    notices: tuple[Notice, ...] = ()

    def require(self) -> Imported:
        if self.imported is None:
            raise self.problem or InputError("The file has not been read.")
        return self.imported

    def sheet_for(self, options: ImportOptions) -> Sheet | None:
        """The sheet that was read, if these options would give the same one."""
        choices = ("sheet", "encoding", "separator")
        same = all(getattr(options, name) == getattr(self.options, name) for name in choices)
        return self.sheet if same else None


def read_counts(path: str | Path, options: ImportOptions = ImportOptions()) -> Imported:
    """Raises InputError, naming the place, for a file that is unreadable or ambiguous."""
    return attempt_import(Source(path=str(Path(path).absolute()), options=options)).require()


def attempt_import(source: Source, sheet: Sheet | None = None) -> Attempt:
    """Read the source's file or pasted text, or `sheet` if its cells are already at hand."""
    attempt = Attempt(source.options, sheet)
    try:
        attempt.sheet = sheet = sheet or _sheet_of(source)
        notices = list(sheet.notices)
        imported = _read_source(attempt, sheet, source, notices)
    except InputError as error:
        attempt.problem = error
        return attempt
    table, options = imported.table, source.options
    if not imported.indices and (
        logs := doubt_about_logs(table.counts, _headers(attempt), options)
    ):
        notices.insert(0, Doubt.about(logs))
    doubts = [each.question for each in notices if isinstance(each, Doubt)]
    attempt.doubts = tuple(filter(None, (_doubt_about_sheet(sheet, options), *doubts)))
    attempt.problem = next(iter(attempt.doubts), None)
    attempt.notices = tuple(Notice(each.text, each.severity, each.details) for each in notices)
    attempt.description = describe_units(table)
    source = replace(imported.source, notices=attempt.notices, fingerprint=fingerprint(table))
    attempt.imported = replace(imported, source=source)
    return attempt


def fingerprint(table: CountTable) -> str:
    """Changes with any edit to the sites, the years or their values."""
    digest = hashlib.sha256(ascii((table.sites, table.first_year, [*table.layers])).encode())
    for layer in table.layers.values():
        digest.update(np.nan_to_num(layer + 0.0, nan=-1).astype("<f8").tobytes())
    return digest.hexdigest()[:16]


def _sheet_of(source: Source) -> Sheet:
    if source.path:
        sheet = read_sheet(source.path, source.options, holds_counts)
    else:
        sheet = parse_sheet(source.pasted, source.options.separator)
    return standards.with_species_totals(with_partner(sheet, source.path, source.options))


def _read_source(attempt: Attempt, sheet: Sheet, source: Source, notices: list[Notice]) -> Imported:
    if not sheet.rows:
        raise InputError("The table is empty. Choose another sheet, or copy the cells again.")
    options = standards.with_standard_choices(sheet, source.path, source.options, notices)
    whole, frame, layout = _lay_out(attempt, sheet, options, notices)
    table, wholes = assemble(whole, frame, layout, options, notices)
    path, is_jara_pair = Path(source.path), False
    if file := error_table.error_file(source.path, options):
        errors = _read_errors(file, options)
        table, is_jara_pair = error_table.with_errors(table, errors, file, options, notices)
    elif options.errors is None:
        notices += error_table.doubt_about_name(path)
    indices = settle_indices(table, frame, layout, path, is_jara_pair, options, notices)
    by = tuple(map(frame.reference, layout.by))
    is_sample = standards.is_sample_survey(sheet, source.path, source.options)
    return Imported(table, replace(source, wholes=wholes), indices, by, is_sample)


def _read_errors(file: Path, options: ImportOptions) -> CountTable:
    try:
        return read_counts(file, error_table.shaped_like_counts(options)).table
    except InputError as error:
        raise InputError(f"The errors in “{file.name}” cannot be read. {error}") from error


def _lay_out(
    attempt: Attempt, sheet: Sheet, options: ImportOptions, notices: list[Notice]
) -> tuple[Frame, Frame, Layout]:
    """All the rows, the rows to be read, and what their columns hold."""
    # A question about the years still leaves the dialog a table to show.
    heading = find_heading(sheet, options)
    attempt.frame = heading.frame
    if (spelt_out := spell_out_years(sheet, options, notices)) is not sheet:
        heading = find_heading(spelt_out, options)
        attempt.frame = heading.frame
    rows.check_shape(heading.frame)
    whole = rows.fill_merged_labels(heading.frame, notices)
    if heading.across:
        frame, layout = _lay_out_across(attempt, whole, options, notices)
    else:
        # The years are settled on all the rows, so that no filter changes them.
        year = year_column(replace(heading, frame=whole), options)
        attempt.layout = Layout(name=options.layout or "years-down", year=year)
        whole = by_season(whole, sheet, year, options, notices)
        frame, layout = _lay_out_down(attempt, whole, year, options, notices)
    attempt.layout = layout
    if layout.question:
        raise layout.question
    _check_distinct(frame, layout)
    return whole, frame, layout


def _lay_out_across(
    attempt: Attempt, whole: Frame, options: ImportOptions, notices: list[Notice]
) -> tuple[Frame, Layout]:
    frame = rows.apply_filter(whole, options, notices)
    counts = year_headed_columns(frame, options)
    attempt.layout = Layout(name="years-across", counts=counts)
    attempt.used = frame = rows.rows_of_sites(frame, counts, notices)
    by = units.unit_columns(frame, None, options)
    frame = units.without_total_units(frame, by, options, notices)
    layout = across_layout(frame, counts, by, options)
    attempt.used = frame = rows.without_rows_about_counts(frame, layout.site, options, notices)
    return frame, layout


def _lay_out_down(
    attempt: Attempt, whole: Frame, year: int, options: ImportOptions, notices: list[Notice]
) -> tuple[Frame, Layout]:
    kept = rows.apply_filter(whole, options, notices)
    attempt.used = dated = rows.rows_with_years(kept, year, options, notices)
    if not options.count:
        rows.check_one_table(dated, year)
    by = units.unit_columns(dated, year, options)
    attempt.used = frame = units.without_total_units(dated, by, options, notices)
    layout = down_layout(frame, year, by, options, notices)
    notices += [] if layout.site else rows.headings_among_counts(kept, dated)
    return frame, layout


def _headers(attempt: Attempt) -> list[str]:
    frame, layout = attempt.frame, attempt.layout
    return [frame.own_name(column) for column in layout.counts] if frame and layout else []


def _check_distinct(frame: Frame, layout: Layout) -> None:
    for column, uses in Counter([layout.year, *layout.site, *layout.counts]).items():
        if column is not None and uses > 1:
            raise InputError(f"Two uses were chosen for {frame.title(column)}. Give it one.")


def _doubt_about_sheet(sheet: Sheet, options: ImportOptions) -> Question | None:
    if not sheet.rivals:
        return None
    return Question(
        f"{phrases.counted(len(sheet.rivals) + 1, 'sheet')} hold counts. Choose the one to read.",
        "--sheet NAME",
        Answer(f"Use “{sheet.name}”", replace(options, sheet=sheet.name)),
    )
