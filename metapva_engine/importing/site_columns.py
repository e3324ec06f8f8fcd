"""With years down, guess which columns are sites."""

from collections import Counter

from metapva_engine.importing import meanings, words
from metapva_engine.importing.column_kinds import using, without_other_numbers
from metapva_engine.importing.effort import names_effort
from metapva_engine.importing.errors import has_own_errors
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.options import Answer, ImportOptions, Question
from metapva_engine.importing.roles import header_role
from metapva_engine.importing.rows import is_among
from metapva_engine.importing.values import is_blank, is_number, parse_year
from metapva_engine.notices import Notice
from metapva_engine.progress import report_progress

# Under a name, 1, 2, 3 could be counts until it has gone on for this long.
LONGEST_CHANCE_NUMBERING = 8
_NUMBERING = words.Words("no number num # index obs record s sl sr serial x t time fid objectid")


def site_columns(
    frame: Frame, year: int, free: list[int], options: ImportOptions, notices: list[Notice]
) -> tuple[int, ...]:
    """Every column of numbers that is not plainly something else."""
    numeric = [column for column in free if _could_hold_counts(frame, column, options)]
    if meanings.are_visits([frame.own_name(column) for column in numeric]):
        return tuple(numeric)
    columns = [column for column in numeric if not _is_about_counts(frame, column, year)]
    columns = [column for column in columns if not _numbers_rows(frame, column, year)] or columns
    columns = without_other_numbers(frame, columns, options, notices)
    plain = [column for column in columns if not header_role(frame, column)]
    if len(plain) == 1 and words.MEASURE.make_up(frame.own_name(plain[0])):
        columns = plain
    elif all(frame.cells(c).kind == "empty" or _numbers_rows(frame, c, year) for c in plain):
        spare = [c for c in numeric if c not in plain and not header_role(frame, c)]
        stand_ins = [c for c in spare if words.STAND_IN.within(frame.own_name(c))]
        columns = stand_ins if len(stand_ins) == 1 else columns
    if not any(frame.cells(column).kind != "empty" for column in columns):
        raise Question("No counts were found beside the years. Choose them.", "--count COLUMN")
    measures = Counter(frame.own_name(c) for c in columns if len(frame.parts[c]) > 1)
    shared = Counter(frame.parts[c][:-1] for c in columns if len(frame.parts[c]) > 1)
    if max(measures.values(), default=0) > 1 and max(shared.values()) > 1:
        heading = next(parts[-1] for parts, uses in shared.items() if uses > 1)
        raise Question(
            f"“{heading}” has several columns, which may be different measures of one site. "
            "Choose the columns that hold the counts.",
            "--count COLUMN, once for each",
            *_measure_answers(frame, columns, measures, options),
        )
    return tuple(columns)


def _numbers_rows(frame: Frame, column: int, year: int) -> bool:
    texts, name = frame.cells(column).texts, frame.own_name(column)
    if column < year and (not name or _NUMBERING.make_up(name)):
        return texts[:3] in (["1", "2", "3"], ["0", "1", "2"])
    if len(texts) < max(len(frame.body), LONGEST_CHANCE_NUMBERING):
        return False
    return any(all(text == str(n) for n, text in enumerate(texts, first)) for first in (0, 1))


def _could_hold_counts(frame: Frame, column: int, options: ImportOptions) -> bool:
    report_progress()
    cells = frame.cells(column)
    if not frame.own_name(column):
        return cells.kind == "numbers"
    if cells.kind != "text":
        return True
    texts = cells.texts[:100]
    codes = [t for t in texts if not (is_number(t) or is_blank(t) or is_among(options.missing, t))]
    # A site that was seldom counted may hold little but codes.
    return len(codes) <= 2 * sum(map(is_number, texts))


def _is_about_counts(frame: Frame, column: int, year: int) -> bool:
    report_progress()
    if has_own_errors(frame, column):
        return False
    name = frame.own_name(column)
    of_a_site = words.words_in(name)[-1:] in (("se",), ("sd",), ("cv",), ("lcl",), ("ucl",))
    qualifies = of_a_site and any(
        name.startswith(other) for other in frame.names[max(column - 3, 0) : column] if other
    )
    years = words.YEAR.within(name) and any(map(parse_year, frame.cells(column).texts[:5]))
    uncertain = len(frame.parts[column]) > 1 and words.UNCERTAINTY.within(name)
    limit = words.LIMIT.make_up(name) and any(
        words.COUNT.within(other) and not words.SITE.within(other) for other in frame.names
    )
    other = qualifies or years or uncertain or limit or words.describes_counts(name)
    other = other or names_effort(name)
    return other and not words.is_place(name, frame.names[year + 1 :] or frame.names)


def _measure_answers(
    frame: Frame, columns: list[int], measures: Counter[str], options: ImportOptions
) -> list[Answer]:
    groups = {
        name: [column for column in columns if frame.own_name(column) == name]
        for name, uses in measures.most_common(3)
        if uses > 1
    }
    sites = len({frame.parts[column][:-1] or column for column in columns})
    answers = [
        using(frame, f"Use “{n}” ({len(c)} of {sites} sites)", c, options)
        for n, c in groups.items()
    ]
    return [*answers, using(frame, "Each column is a site", columns, options)]
