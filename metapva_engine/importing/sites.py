"""The site that each row or column belongs to."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Integers
from metapva_engine.data.counts import MOST_SITES
from metapva_engine.importing import words
from metapva_engine.importing.frame import Frame, combined
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.rows import left_out_notice, unplaced
from metapva_engine.importing.sheet import SMALLER_COPY, column_letter
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

UNNAMED_SITE = "Count"


@dataclass(frozen=True, eq=False)
class Sites:
    """`of_row` is each body row's index in `names`, or -1 for a row that is left out."""

    names: list[str]
    of_row: Integers


def row_sites(
    frame: Frame, layout: Layout, counted: Flags, options: ImportOptions, notices: list[Notice]
) -> Sites:
    columns = layout.site + layout.qualifiers
    if not columns:
        return Sites([""], np.zeros(len(frame.body), np.int64))
    named = np.any([frame.cells(column).where(bool) for column in columns], axis=0)
    if not named.all():
        lost = np.flatnonzero(~named & counted).tolist()
        lost = [row for row in lost if not any(map(words.is_summary, frame.rows[row]))]
        if lost and not options.skip_unplaced:
            raise unplaced(frame, lost[0], columns[0], "site", options)
        notices.append(left_out_notice(frame, ~named, "with no site"))
    keys = combined(*(frame.cells(column).codes for column in columns))
    kept = np.flatnonzero(named)
    first_rows = np.sort(kept[np.unique(keys[kept], return_index=True)[1]])
    require_few_sites(len(first_rows))
    report_progress()
    numbers = np.full(int(keys.max()) + 1, -1)
    numbers[keys[first_rows]] = np.arange(len(first_rows))
    return Sites(_row_names(frame, layout, first_rows.tolist(), notices), numbers[keys])


def require_few_sites(sites: int) -> None:
    if sites > MOST_SITES:
        raise InputError(
            f"There are {sites:,} sites, over the limit of {MOST_SITES:,}. "
            f"Check which column names the sites. {SMALLER_COPY}"
        )


def column_names(frame: Frame, columns: tuple[int, ...], notices: list[Notice]) -> list[str]:
    """With years down, each column's site: the part of its header that says where, not what."""
    uses = Counter(frame.own_name(column) for column in frame.columns)
    headings = Counter(frame.parts[column][:-1] for column in columns)

    def short(column: int) -> str:
        parts = frame.parts[column]
        if len(parts) > 1:
            measures = words.UNIT.within(parts[-1]) and headings[parts[:-1]] == 1
            if measures or uses[parts[-1]] > 1 or words.UNIT.make_up(parts[-1]):
                return parts[-2]
        return frame.own_name(column) or f"Column {column_letter(column)}"

    names = _unless_shared([short(c) for c in columns], [frame.names[c] for c in columns])
    lettered = [f"{n} ({column_letter(c)})" for n, c in zip(names, columns, strict=True)]
    if repeated := [f"“{name}”" for name, times in Counter(names).items() if times > 1]:
        text = (
            f"Columns that share a header were kept as separate sites: {phrases.listing(repeated)}."
        )
        notices.append(Notice(text))
    if frame.header and (bare := [column for column in columns if not frame.names[column]]):
        notices.append(Notice(f"Numbers with no header were read as a site: {frame.titles(bare)}."))
    return _unless_shared(names, lettered)


def near_twins(names: list[str]) -> list[Notice]:
    alike = defaultdict(list)
    for name in names:
        alike["".join(filter(str.isalpha, name.casefold())), *_numbers_in(name)].append(name)
    twins = [
        " and ".join(f"“{name}”" for name in group)
        for key, group in alike.items()
        if len(group) > 1 and key[0]
    ]
    text = (
        "Some names differ only in case or punctuation, and were kept as separate sites: "
        f"{'; '.join(twins[:2])}. If they are one site, spell them alike in the file."
    )
    return [Notice(text, details=tuple(twins))] if twins else []


def _numbers_in(name: str) -> list[str]:
    return "".join(letter if letter.isdigit() else " " for letter in name).split()


def _row_names(frame: Frame, layout: Layout, rows: list[int], notices: list[Notice]) -> list[str]:
    def joined(columns: tuple[int, ...]) -> list[str]:
        return [" / ".join(filter(None, (frame.rows[row][c] for c in columns))) for row in rows]

    plain = joined(layout.site)
    pairs = zip(plain, joined(layout.qualifiers), strict=True)
    qualified = [f"{name} ({extra})" if name and extra else name or extra for name, extra in pairs]
    names = _unless_shared(plain, qualified)
    names = _unless_shared(
        names, [f"{n} (row {frame.body[r] + 1})" for n, r in zip(names, rows, strict=True)]
    )
    if changed := [new for old, new in zip(plain, names, strict=True) if old != new]:
        by = frame.titles(layout.qualifiers) or "their rows"
        text = (
            f"{phrases.counted(len(changed), 'site')} with a shared name were told apart by {by}."
        )
        notices.append(Notice(text, "note", tuple(changed)))
    return names


def _unless_shared(names: list[str], longer: list[str]) -> list[str]:
    uses = Counter(names)
    pairs = zip(names, longer, strict=True)
    return [name if name and uses[name] == 1 else other or name for name, other in pairs]
