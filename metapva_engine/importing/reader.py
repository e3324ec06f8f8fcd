"""Read a table of counts in any of the three layouts."""

import hashlib
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.counts import CountTable
from metapva_engine.importing import rows
from metapva_engine.importing.assembly import assemble
from metapva_engine.importing.files import read_sheet
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.header import find_heading, holds_counts
from metapva_engine.importing.layout import (
    Layout,
    across_layout,
    down_layout,
    year_column,
    year_headed_columns,
)
from metapva_engine.importing.numbers import doubt_about_logs
from metapva_engine.importing.options import Answer, ImportOptions, Question, Source
from metapva_engine.importing.sheet import Sheet
from metapva_engine.importing.short_years import spell_out_years
from metapva_engine.importing.text import parse_sheet
from metapva_engine.notices import InputError, Notice


@dataclass(frozen=True, repr=False)
class Imported:
    """The counts that were read. `source.notices` says what was noticed on the way."""

    table: CountTable
    source: Source

    def __repr__(self) -> str:
        return f"<Imported: {self.table.describe()}>"


@dataclass(eq=False)
class Attempt:
    """As much as a reading found out before it finished or stopped, for the import dialog.

    `frame` is the whole table and `used` the rows that were read. With `imported`, a `problem`
    is only a doubt, which the notices also raise.
    """

    options: ImportOptions
    sheet: Sheet | None = None
    frame: Frame | None = None
    used: Frame | None = None
    layout: Layout | None = None
    imported: Imported | None = None
    problem: InputError | None = None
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
    options = source.options
    attempt = Attempt(options, sheet)
    try:
        if sheet is None and source.path:
            sheet = read_sheet(source.path, options, holds_counts)
        attempt.sheet = sheet = sheet or parse_sheet(source.pasted, options.separator)
        notices = list(sheet.notices)
        table = _read_table(attempt, sheet, notices)
    except InputError as error:
        attempt.problem = error
        return attempt
    if logs := doubt_about_logs(table.counts, _count_headers(attempt), options):
        notices.insert(0, Notice(str(logs)))
    attempt.problem = _doubt_about_sheet(sheet, options) or logs
    attempt.description, attempt.notices = table.describe(), tuple(notices)
    source = replace(source, notices=attempt.notices, fingerprint=fingerprint(table))
    attempt.imported = Imported(table, source)
    return attempt


def fingerprint(table: CountTable) -> str:
    """Changes with any edit to the sites, the years or their values."""
    digest = hashlib.sha256(ascii((table.sites, table.first_year, [*table.layers])).encode())
    for layer in table.layers.values():
        digest.update(np.nan_to_num(layer + 0.0, nan=-1).astype("<f8").tobytes())
    return digest.hexdigest()[:16]


def _read_table(attempt: Attempt, sheet: Sheet, notices: list[Notice]) -> CountTable:
    options = attempt.options
    if not sheet.rows:
        raise InputError("The table is empty. Choose another sheet, or copy the cells again.")
    # A question about the years still leaves the dialog a table to show.
    heading = find_heading(sheet, options)
    attempt.frame = heading.frame
    if (spelt_out := spell_out_years(sheet, options, notices)) is not sheet:
        heading = find_heading(spelt_out, options)
        attempt.frame = heading.frame
    rows.check_shape(heading.frame)
    frame = rows.apply_filter(rows.fill_merged_labels(heading.frame, notices), options, notices)
    if heading.across:
        counts = year_headed_columns(frame, options)
        attempt.layout = Layout(name="years-across", counts=counts)
        attempt.used = frame = rows.rows_of_sites(frame, counts, notices)
        layout = across_layout(frame, counts, options)
        attempt.used = frame = rows.without_rows_about_counts(frame, layout.site, options, notices)
    else:
        year = year_column(replace(heading, frame=frame), options)
        attempt.layout = Layout(name=options.layout or "years-down", year=year)
        whole = frame
        attempt.used = frame = rows.rows_with_years(whole, year, options, notices)
        if not options.count:
            rows.check_one_table(frame, year)
        layout = down_layout(frame, year, options)
        notices += [] if layout.site else rows.headings_among_counts(whole, frame)
    attempt.layout = layout
    if layout.question:
        raise layout.question
    _check_distinct(frame, layout)
    return assemble(frame, layout, options, notices)


def _count_headers(attempt: Attempt) -> list[str]:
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
