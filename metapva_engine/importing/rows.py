"""Which rows of the body hold counts: not totals, footnotes, or rows that a filter leaves out."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.data.counts import MOST_YEARS
from metapva_engine.importing import meanings, words
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.grid import Grid
from metapva_engine.importing.header import is_close_run
from metapva_engine.importing.options import Answer, ImportOptions, Question
from metapva_engine.importing.sheet import MOST_DETAILS, cell_name, require_size
from metapva_engine.importing.values import (
    header_year,
    is_number,
    parse_number,
    parse_year,
    spans_among,
)
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

_FOOTNOTE = re.compile(
    r"([*†‡#`¹²³]|(?i:notes?|sources?|key|data)\b|\(?[0-9a-z][).]? (\S+ ){2}).*"
    r"|.*[:=] .*|.{70,}|(\S+ ){4,}.*\."
)
DITTO_MARKS = ('"', "”", "“", "〃", "''", "ditto", "idem", "do.")
_SECOND_TABLE = (
    "starts a second table. Put each table on a sheet of its own, or join them into one."
)


def check_shape(frame: Frame) -> None:
    """Refuse a line whose cells have slipped into the wrong columns."""
    require_size(len(frame.body), 1, spare_rows=0)
    if not len(frame.body):
        raise InputError("There are no rows of counts below the header. Export the file again.")
    if (all_lengths := frame.sheet.lengths) is None:
        return
    lengths = all_lengths[frame.body]
    usual = int(all_lengths[list(frame.header)].max() if frame.header else np.median(lengths))
    spaced = frame.sheet.separator == "space"
    for row in np.flatnonzero(lengths != usual if spaced else lengths > usual).tolist():
        report_progress()
        cells = frame.rows[row]
        if sum(map(is_number, cells)) > 1 if spaced else any(map(is_number, cells[usual:])):
            cause = "a name with a space, or a blank" if spaced else "a separator inside a value"
            raise InputError(
                f"Row {frame.body[row] + 1} has {lengths[row]} cells where {usual} are expected, "
                f"perhaps from {cause}. Correct it, or save the table as xlsx."
            )


def fill_merged_labels(frame: Frame, notices: list[Notice]) -> Frame:
    """Merged cells leave a leading label only on the first row of its block. Copy it down."""
    frame = _fill_merged_blocks(frame, notices)
    for column in frame.columns[:-1]:
        cells, name = frame.cells(column), frame.own_name(column)
        if cells.kind == "empty":
            continue
        ditto = cells.where(lambda text: text.lower() in DITTO_MARKS)
        written = cells.where(bool) & ~ditto
        is_label = cells.kind == "text" or words.YEAR.make_up(name) or words.SITE.make_up(name)
        repeats = written[1:] & (np.diff(cells.codes) == 0)
        is_merged = written[0] and written.mean() <= 0.6 and not repeats.any()
        wanting = ditto if ditto.any() else ~written & is_merged
        if not is_label or not wanting.any():
            break
        source = np.maximum.accumulate(np.where(wanting, 0, np.arange(len(written))))
        rows = frame.sheet.rows.copying(column, frame.body[source], frame.body)
        frame = replace(frame, sheet=replace(frame.sheet, rows=rows))
        kind = "Ditto marks" if ditto.any() else "Blank cells"
        text = f"{kind} under {frame.title(column)} were given the value above them."
        notices.append(Notice(text, "note"))
    return frame


def _fill_merged_blocks(frame: Frame, notices: list[Notice]) -> Frame:
    """A workbook says which cells are merged, in whichever column they are."""
    if not frame.sheet.merged:
        return frame
    codes, filled = frame.sheet.rows.codes.copy(), set()
    for (top, left), (bottom, _) in frame.sheet.merged:
        first, last = np.searchsorted(frame.body, [top, bottom + 1])
        if last - first > 1 and frame.body[first] == top and left in frame.columns:
            codes[frame.body[first:last], left] = codes[top, left]
            filled.add(left)
    if labels := sorted(c for c in filled if frame.cells(c).kind == "text"):
        text = f"Merged cells under {frame.titles(labels)} were given to each row that they span."
        notices.append(Notice(text, "note"))
    return replace(frame, sheet=replace(frame.sheet, rows=Grid(frame.sheet.rows.texts, codes)))


def apply_filter(frame: Frame, options: ImportOptions, notices: list[Notice]) -> Frame:
    """Keep the rows that have one of the wanted values in every filtered column."""
    wanted: dict[int, list[str]] = defaultdict(list)
    for name, value in options.where:
        wanted[frame.find(name)].append(value)
    kept = np.ones(len(frame.body), bool)
    for column, values in wanted.items():
        cells = frame.cells(column)
        for value in values:
            if not cells.where(partial(is_among, [value])).any():
                raise InputError(
                    f"No row has “{value}” in {frame.title(column)}. "
                    f"Choose among {phrases.listing([f'“{each}”' for each in cells.texts], 10)}."
                )
        kept &= cells.where(partial(is_among, values))
    if wanted:
        rule = " and ".join(f"{frame.title(c)} is {' or '.join(v)}" for c, v in wanted.items())
        if not kept.any():
            raise InputError(f"There is no row where {rule}. Loosen the filter.")
        text = f"Kept the {kept.sum():,} of {phrases.counted(len(kept), 'row')} where {rule}."
        notices.append(Notice(text, "note"))
    return frame.keeping(kept)


def is_among(values: Sequence[str], cell: str) -> bool:
    """In any case, and with 999.0 the same as 999."""
    number = parse_number(cell) if values else None
    return any(
        value.strip().casefold() == cell.casefold()
        or (number is not None and number == parse_number(value))
        for value in values
    )


def row_years(frame: Frame, column: int) -> Floats:
    """Each row's year, or NaN. Any close run of whole numbers, such as 1, 2, 3, will also do."""
    years = _written_years(frame, column)
    return years if frame.in_second_year is None else years - frame.in_second_year[frame.body]


def _written_years(frame: Frame, column: int) -> Floats:
    cells = frame.cells(column)
    years = cells.convert(parse_year)
    numbered = cells.convert(lambda text: int(text) if re.fullmatch(r"[0-9]{1,4}", text) else None)
    spans = spans_among(cells.texts[:MOST_YEARS])
    years[cells.where(spans.__contains__)] = np.nan
    filled = np.where(np.isnan(years), numbered, years)
    if is_close_run(np.unique(filled[np.isfinite(filled)])):
        return filled
    if np.isnan(years).all():
        raise InputError(
            f"Cell {frame.quote(0, column)} is not a year. Write years with four digits, such as "
            "1998, or choose another column."
        )
    return years


def rows_with_years(
    frame: Frame, year: int, options: ImportOptions, notices: list[Notice]
) -> Frame:
    """Leave out totals and notes. A row of counts with no year is never dropped unasked."""
    dated = np.isfinite(row_years(frame, year))
    inside = range(int(dated.argmax()), len(dated) - int(dated[::-1].argmax()))
    header = [frame.sheet.rows[row] for row in frame.header]
    for row in np.flatnonzero(~dated).tolist():
        report_progress()
        cells = frame.rows[row]
        if cells in header or options.skip_unplaced:
            continue
        if header and row in inside and cells[year] and cells[year] in frame.parts[year]:
            raise InputError(f"Row {frame.body[row] + 1} {_SECOND_TABLE}")
        if any(map(words.is_summary, cells)) or not any(map(is_number, cells)):
            continue
        mistyped = re.fullmatch(r"[\dOolI?.,/' ]{2,10}", cells[year])
        labelled = not cells[year] and any(cell and not is_number(cell) for cell in cells)
        if row in inside or mistyped or (labelled and row > inside.start):
            raise unplaced(frame, row, year, "year", options)
    return _without(frame, ~dated, "with no year", notices)


def rows_of_sites(frame: Frame, counts: Sequence[int], notices: list[Notice]) -> Frame:
    """With years across: leave out footnotes and repeats of the header, but not empty sites."""
    header = frame.sheet.rows[frame.header[0]] if frame.header else ()
    left_out = np.zeros(len(frame.body), bool)
    below_table = False
    last = np.flatnonzero(frame.rows.codes[:, counts].any(axis=1)).max(initial=-1)
    for index, row in enumerate(frame.rows):
        filled = [cell for cell in row if cell]
        if row == header or (index == 0 and all(map(_is_unit, filled))):
            left_out[index] = True
        elif _is_run_of_years([row[c] for c in counts[:4]]) and row[0] in ("", *header[:1]):
            raise InputError(f"Row {frame.body[index] + 1} {_SECOND_TABLE}")
        elif index > last >= 0:
            apart = frame.body[index] > frame.body[index - 1] + 1
            below_table |= apart or (len(filled) == 1 and bool(_FOOTNOTE.fullmatch(filled[0])))
            left_out[index] = below_table
    return _without(frame, left_out, "of notes or headings", notices)


def without_rows_about_counts(
    frame: Frame, site: Sequence[int], options: ImportOptions, notices: list[Notice]
) -> Frame:
    """With years across, the effort, the observer or the error may have a row among the sites."""
    if len(site) != 1 or options.keep_totals:
        return frame
    cells = frame.cells(site[0])

    def is_about(name: str) -> bool:
        described = (words.describes_counts(name) or meanings.is_measurement(name)) and not name[
            -1
        ].isdigit()
        return described and not words.is_place(name, cells.texts)

    about = cells.where(is_about)
    stand_ins = cells.where(words.STAND_IN.within)
    if about.all() and stand_ins.sum() == 1:
        about &= ~stand_ins
    elif not cells.where(words.COUNT.make_up).any():
        # With no row of estimates for them to qualify, Lower and SE are places.
        about &= ~cells.where(words.PLACE_OR_ERROR.make_up)
    if (about | cells.where(words.is_summary)).all():
        return frame
    return _without(frame, about, "about the counts", notices)


def headings_among_counts(whole: Frame, used: Frame) -> list[Notice]:
    """A name on a row of its own may start another site's block, which nothing else would show."""
    inside = (whole.body > used.body[0]) & (whole.body < used.body[-1])
    lone = (whole.rows.codes > 0).sum(axis=1) == 1
    for row in np.flatnonzero(inside & lone & ~np.isin(whole.body, used.body)).tolist():
        if not _FOOTNOTE.fullmatch(name := "".join(whole.rows[row])) and re.search(r"\w", name):
            text = (
                f"Row {whole.body[row] + 1} (“{name[:40]}”) looks like a heading, but the rows "
                "above and below it were read as the same sites. If not, add a column of sites."
            )
            return [Notice(text)]
    return []


def check_one_table(frame: Frame, year: int) -> None:
    """Tables side by side would all be read against the years of the first."""
    years = _written_years(frame, year)
    for column in frame.columns:
        if column != year and frame.own_name(column) == frame.own_name(year) != "":
            others = frame.cells(column).convert(parse_year)
            if (np.isfinite(others) & (others != years)).any():
                raise InputError(f"Cell {cell_name(frame.header[-1], column)} {_SECOND_TABLE}")


def unplaced(frame: Frame, row: int, column: int, noun: str, options: ImportOptions) -> Question:
    return Question(
        f"Cell {frame.quote(row, column)} gives no {noun} for the numbers in its row. "
        "Correct it in the file, or leave such rows out.",
        "--skip-unplaced",
        Answer("Leave out such rows", replace(options, skip_unplaced=True)),
    )


def left_out_notice(frame: Frame, left_out: Flags, kind: str) -> Notice:
    rows = np.flatnonzero(left_out)
    shown = {int(frame.body[row]) + 1: frame.rows[row] for row in rows[:MOST_DETAILS].tolist()}
    lines = tuple(f"Row {n}: {', '.join(filter(None, row))[:120]}" for n, row in shown.items())
    starts = [f"{n} (“{next(filter(None, row))[:24]}”)" for n, row in shown.items()]
    examples = phrases.listing(starts[:3] + ["others"] * (len(rows) > 3))
    plain = all(
        any(map(words.is_summary, row)) or not any(map(is_number, row)) for row in shown.values()
    )
    text = f"Left out {phrases.counted(len(rows), 'row')} {kind}: row {examples}."
    return Notice(text, "note" if plain else "warning", lines)


def _without(frame: Frame, left_out: Flags, kind: str, notices: list[Notice]) -> Frame:
    if left_out.any():
        notices.append(left_out_notice(frame, left_out, kind))
    return frame.keeping(~left_out)


def _is_unit(cell: str) -> bool:
    return words.UNIT.make_up(cell) or bool(re.fullmatch(r"[\[(]\D+[\])]|-{3,}", cell))


def _is_run_of_years(cells: list[str]) -> bool:
    years = [year for cell in cells if (year := header_year(cell))]
    return len(years) > 1 and set(np.diff(years).tolist()) in ({1}, {-1})
