"""Find the header among titles and notes, and tell whether the years run down or across."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from statistics import median

import numpy as np

from metapva_engine.arrays import Integers
from metapva_engine.importing import words
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.grid import Row
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.sheet import Sheet
from metapva_engine.importing.values import header_year, is_blank, is_number, parse_year
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

SAMPLED_CELLS = 20_000
SAMPLED_ROWS = (25, 300)
# Counts can look like years, but seldom lie this close together.
WIDEST_USUAL_STEP = 10

# The first filled rows of a sheet, by their index in it.
Sample = dict[int, Row]


@dataclass(frozen=True)
class Heading:
    """The years run `across` the header, or down one of the `year_columns`, or are not found."""

    frame: Frame
    across: bool = False
    year_columns: tuple[int, ...] = ()


def find_heading(sheet: Sheet, options: ImportOptions) -> Heading:
    if options.header is None:
        sample = sample_of(sheet, 0)
        header, start = _guess_header(sample, options)
    else:
        header, start = _chosen_header(sheet, options.header)
    frame = _frame(sheet, header, start)
    dated = year_columns(sample_of(frame.sheet, start))
    if options.layout or options.year:
        across = options.layout == "years-across"
    else:
        top = {row: frame.sheet.rows[row] for row in header}
        across = _row_of_years(top | sample_of(frame.sheet, start)) in header
        across |= not dated and any(header_year(frame.own_name(each)) for each in frame.columns)
    return Heading(frame, across, dated)


def plain_frame(sheet: Sheet, options: ImportOptions) -> Frame:
    """For a table without years, whose header is its first full row."""
    if options.header is not None:
        return _frame(sheet, *_chosen_header(sheet, options.header))
    return _frame(sheet, *_first_full_row(sample_of(sheet, 0)))


def holds_counts(sheet: Sheet) -> bool:
    """Whether a sheet looks like a table of counts, as against notes."""
    sample = sample_of(sheet, 0)
    full = {i: row for i, row in sample.items() if _filled(row) > 1 and any(map(is_number, row))}
    across = _row_of_years(sample)
    if across is not None:
        return max(full, default=0) > across
    return any(len(_years_in(full.values(), column)) > 1 for column in year_columns(sample))


def sample_of(sheet: Sheet, start: int) -> Sample:
    fewest, most = SAMPLED_ROWS
    size = min(max(SAMPLED_CELLS // max(sheet.width, 1), fewest), most)
    return {index: sheet.rows[index] for index in _filled_from(sheet, start)[:size].tolist()}


def _filled_from(sheet: Sheet, start: int) -> Integers:
    return start + np.flatnonzero(sheet.rows[start:].filled)


def _chosen_header(sheet: Sheet, header: tuple[int, int]) -> tuple[tuple[int, ...], int]:
    first, last = header
    if last >= len(sheet.rows):
        raise InputError(f"There are no rows below row {last}. Choose an earlier header row.")
    return tuple(range(max(first - 1, 0), last)), last


def _guess_header(sample: Sample, options: ImportOptions) -> tuple[tuple[int, ...], int]:
    """The rows of the header, and the row where the body starts."""
    across = options.layout == "years-across" or not (options.layout or options.year)
    if across and (row := _row_of_years(sample)) is not None:
        below = sample.get(row + 1, ())
        measures = sum(map((words.MEASURE | words.UNCERTAINTY).make_up, below))
        two_rows = _is_wordy(below) and measures >= 2
        return ((row, row + 1), row + 2) if two_rows else ((row,), row + 1)
    dated = year_columns(sample)
    if not dated or options.layout == "years-across":
        return _first_full_row(sample)
    year = max(dated, key=lambda column: (_is_headed_year(sample, column), _spread(sample, column)))
    first = _first_data_row(sample, year)
    header = _header_above(sample, first, year)
    return header, header[-1] + 1 if header else first


def _first_full_row(sample: Sample) -> tuple[tuple[int, ...], int]:
    fullest = max(map(_filled, sample.values()), default=0)
    full = [index for index, row in sample.items() if 2 * _filled(row) > fullest]
    wordy = (i for i in full[:3] if _is_wordy(tuple(c for c in sample[i] if not parse_year(c))))
    first = next(wordy, None)
    return ((), full[0] if full else 0) if first is None else ((first,), first + 1)


def _filled(row: Row) -> int:
    return len(row) - row.count("")


def _is_wordy(row: Row) -> bool:
    filled = [cell for cell in row if not is_blank(cell)]
    return 2 * sum(is_number(cell) or bool(parse_year(cell)) for cell in filled) < len(filled)


def year_columns(sample: Sample) -> tuple[int, ...]:
    found = []
    for column, cells in enumerate(zip(*sample.values(), strict=True)):
        report_progress()
        years = sum(parse_year(cell) is not None for cell in cells if cell)
        if years and years > 2 * sum(is_number(c) and not parse_year(c) for c in cells if c):
            found.append((column, years))
    most = max((years for _, years in found), default=0)
    return tuple(column for column, years in found if years > 1 or most == 1)


def _spread(sample: Sample, column: int) -> tuple[bool, int]:
    years = _years_in(sample.values(), column)
    return are_close(years), len(years)


def are_close(years: list[int]) -> bool:
    steps = [later - earlier for earlier, later in pairwise(sorted(set(years)))]
    return not steps or median(steps) <= WIDEST_USUAL_STEP


def is_close_run(years: Iterable[float]) -> bool:
    """As `are_close`, but with no wide step at all."""
    known = np.unique(np.fromiter(years, float))
    return bool(known.size and np.diff(known).max(initial=0) <= WIDEST_USUAL_STEP)


def column_year(frame: Frame, column: int) -> int | None:
    return next(filter(None, map(header_year, frame.parts[column])), None)


def names_years(cell: str) -> bool:
    return words.YEAR.within(cell) and not words.NOT_THE_YEAR.within(cell) and len(cell) < 30


def _is_headed_year(sample: Sample, column: int) -> bool:
    return any(names_years(row[column]) and _filled(row) > 1 for row in sample.values())


def _row_of_years(sample: Sample) -> int | None:
    """The row with the longest run of years, unless the years plainly run down a column."""
    dated, rows = year_columns(sample), list(sample.values())
    headed = {c for c in dated if _is_headed_year(sample, c) and _spread(sample, c)[1] > 1}
    best, longest = None, 1
    for position, (index, row) in enumerate(sample.items()):
        report_progress()
        years = {column: year for column, cell in enumerate(row) if (year := header_year(cell))}
        others = sum(is_number(cell) for column, cell in enumerate(row) if column not in years)
        if len(set(years.values())) <= longest or 4 * others > len(years):
            continue
        if len(years) < 4 and _continues_rows(sample.get(index - 1, ()), row, years):
            continue
        if headed & years.keys() or any(_rises(rows[position:], column) for column in headed):
            break
        if _heads_columns(years, dated, sample, index):
            best, longest = index, len(set(years.values()))
    return best


def _continues_rows(above: Row, row: Row, years: dict[int, int]) -> bool:
    """Whether a row is like the one above, as a count of 1875 beside an ID with a year in it is."""
    if not above or _filled(above) < _filled(row):
        return False
    return all(is_number(above[column]) or header_year(above[column]) for column in years)


def _heads_columns(years: dict[int, int], dated: Sequence[int], sample: Sample, row: int) -> bool:
    """Whether the years in this row are headers, and not a year and its counts."""
    run = list(dict.fromkeys(years.values()))
    if not (are_close(run) or run in (sorted(run), sorted(run, reverse=True))):
        return False
    down = [_years_in(sample.values(), column) for column in years if column in dated]
    if 2 * len(down) < len(years) and not any(
        len(each) > 2 and density(each) > 0.4 for each in down
    ):
        return True
    # The counts look like years too, so the years are whichever lie closer together.
    above = sample.get(row - 1, ())
    has_header = _filled(above) >= _filled(sample[row]) and _is_wordy(above)
    rival = max((density(each) for each in down if len(each) > 2 or len(run) < 4), default=0)
    closer = density(run) > rival or (density(run) == rival and len(run) > 2)
    return closer and density(run) >= 0.2 and not (has_header and len(run) < 4)


def _years_in(rows: Iterable[Row], column: int) -> list[int]:
    return [year for row in rows if (year := parse_year(row[column]))]


def density(years: list[int]) -> float:
    """The share of the years in their span that are present. 0 for a single year."""
    return (len(set(years)) - 1) / max(max(years, default=0) - min(years, default=0), 1)


def _rises(rows: list[Row], column: int) -> bool:
    """Whether a column runs through the years one row at a time."""
    steps = [abs(later - earlier) for earlier, later in pairwise(_years_in(rows, column))]
    return bool(steps) and 2 * sum(step in (1, 2) for step in steps) > len(steps)


def _first_data_row(sample: Sample, year: int) -> int:
    """The first row with a year, passing over a date among the notes above the header."""
    dated = [index for index, row in sample.items() if parse_year(row[year])]
    for before, after in islice(pairwise(dated), 3):
        between = [row for index, row in sample.items() if before < index < after]
        full = [row for row in between if _filled(row) >= max(_filled(sample[before]), 2)]
        headed = any(names_years(row[year]) for i, row in sample.items() if i < before)
        if not headed and any(names_years(row[year]) or _is_wordy(row) for row in full):
            return after
    return next((index for index in dated if _filled(sample[index]) > 1), dated[0])


def _header_above(sample: Sample, first: int, year: int) -> tuple[int, ...]:
    above = [index for index in reversed(sample) if index < first and _filled(sample[index]) > 1]
    wordy = [index for index in above if _is_wordy(sample[index])]
    named = [index for index in above if names_years(sample[index][year])]
    unitless = [i for i in named + wordy if not _is_units(sample[i]) or i - 1 not in above]
    if not above:
        return ()
    anchor = (unitless or wordy or above)[0]
    if not named and not sample[anchor][year] and anchor - 1 in wordy:
        anchor -= 1
    header = [anchor]
    upper = sample.get(anchor - 1, ())
    if upper and _is_wordy(upper) and any(upper[1:]) and _needs_heading(sample[anchor], year):
        header.insert(0, anchor - 1)
    for index in (anchor + 1, anchor + 2):
        row = sample.get(index, ())
        if index >= first or not _is_wordy(row) or _is_units(row) > _has_gaps(sample[anchor]):
            break
        if row[year] not in ("", sample[anchor][year]):
            break
        header.append(index)
    return tuple(header)


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    bracketed = all(re.fullmatch(r"[\[(].*[\])]", cell) for cell in cells)
    return bracketed or all(map(words.UNIT.make_up, cells))


def _has_gaps(row: Row) -> bool:
    """Whether some header is missing or repeated, as under merged cells."""
    filled = [column for column, cell in enumerate(row) if cell]
    cells = row[filled[0] :]
    return len(set(cells)) < len(cells) or "" in cells


def _needs_heading(row: Row, year: int) -> bool:
    names = [cell for column, cell in enumerate(row) if cell and column != year]
    repeated = max(Counter(names).values(), default=0) > 1
    return repeated or not row[year] or all(map(words.UNIT.make_up, names))


def _frame(sheet: Sheet, header: tuple[int, ...], start: int) -> Frame:
    sheet = _with_row_names_headed(sheet, header, start)
    levels = [list(sheet.rows[row]) for row in header]
    for depth, level in enumerate(levels[:-1]):
        for column in range(1, sheet.width):
            # A merged heading is stored in its first cell only.
            unheaded = not any(sheet.rows[row][column] for row in header[: depth + 1])
            if unheaded and any(lower[column] for lower in levels[depth + 1 :]):
                level[column] = level[column - 1]
    parts = tuple(
        tuple(dict.fromkeys(level[column] for level in levels if level[column]))
        for column in range(sheet.width)
    )
    return Frame(sheet, header, parts, _filled_from(sheet, start))


def _with_row_names_headed(sheet: Sheet, header: tuple[int, ...], start: int) -> Sheet:
    """R's write.table gives the row names no header, so every header is one cell too far left."""
    if len(header) != 1 or sheet.lengths is None or (sheet.lengths[start:] != sheet.width).any():
        return sheet
    (row,) = header
    body = sheet.rows[start : start + SAMPLED_ROWS[1]]
    if sheet.lengths[row] != sheet.width - 1 or not any(each[-1] for each in body):
        return sheet
    numbered = all(each[0] == str(number) for number, each in enumerate(body, 1))
    if not numbered and not all(map(header_year, sheet.rows[row][:-1])):
        return sheet
    lengths = sheet.lengths.copy()
    lengths[row] = sheet.width
    return replace(
        sheet, rows=sheet.rows.with_row(row, ("", *sheet.rows[row][:-1])), lengths=lengths
    )
