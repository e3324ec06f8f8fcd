"""Setting a table on pages. One too wide for the page goes in parts; nothing is cut off."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF

from metapva_engine.findings import Table
from metapva_engine.progress import report_progress
from metapva_gui.report.blocks import numeric_columns
from metapva_gui.report.marks import Fill, Line, Mark, Ruler, Strip, Style
from metapva_gui.theme import LIGHT

CELL, HEADER = Style(10), Style(10, bold=True)
TITLE, NOTE = Style(11, bold=True), Style(10, LIGHT.muted)
PADDING, LEADING = 5, 1.5
# Text is wrapped down to this width, and a longer word is broken.
NARROWEST_TEXT, WIDEST_WORD = 100, 150
MOST_STRETCH = 40
MOST_LINES = 40
# A table with no more rows than this stays on one page.
SHORT_TABLE = 12

Width = Callable[[str], float]


@dataclass(frozen=True)
class SetColumn:
    """Its widths: the least, that of its cells unwrapped, and that with its title unwrapped."""

    title: str
    cells: Sequence[str]
    is_numeric: bool
    least: float
    unwrapped: float
    natural: float


def table_strips(table: Table, room: float) -> Iterator[Strip]:
    parts = table_parts(table, room, Ruler(CELL).width, Ruler(HEADER).width)
    for index, (part, widths) in enumerate(parts):
        title = f"{table.title} (continued)" if index else table.title
        yield from _part_strips(title, part, widths, room, bool(table.note))
    if table.note:
        lines = Ruler(NOTE).stack(table.note, room)
        yield Strip(len(lines) * NOTE.line_height, tuple(lines), gap=4)


def table_parts(
    table: Table, room: float, body: Width, head: Width
) -> list[tuple[list[SetColumn], list[float]]]:
    """The columns of each part, and their widths. `body` and `head` measure a text."""
    parts = _parts(_measure(table, body, head, NARROWEST_TEXT), room)
    if len(parts) > 1:
        # Wrapping more tightly is better than parting a table, if that is enough.
        tight = _parts(_measure(table, body, head, 0), room)
        parts = tight if len(tight) == 1 else parts
    return [(part, _widths(part, room)) for part in parts]


def _measure(table: Table, body: Width, head: Width, narrowest: float) -> list[SetColumn]:
    columns = []
    texts = zip(*table.text_rows(), strict=True)
    for column, cells, numeric in zip(table.columns, texts, numeric_columns(table), strict=True):
        report_progress()
        content = max(map(body, set(cells)))
        words = {word for cell in cells for word in cell.split()}
        longest = max((*map(head, column.title.split()), *map(body, words), 0))
        least = max(min(longest, WIDEST_WORD), min(content, narrowest))
        natural = max(content, head(column.title))
        sizes = (size + 2 * PADDING + 1 for size in (least, content, natural))
        columns.append(SetColumn(column.title, cells, numeric, *sizes))
    return columns


def _parts(columns: list[SetColumn], room: float) -> list[list[SetColumn]]:
    """Each part repeats the first column, which names the rows."""
    parts = [columns[:1]]
    for column in columns[1:]:
        if sum(each.least for each in parts[-1]) + column.least > room:
            parts.append(columns[:1])
        parts[-1].append(column)
    return parts


def _widths(columns: list[SetColumn], room: float) -> list[float]:
    """Spare room goes first to unwrap the cells, then the titles, and then to all alike."""
    widths = [each.least for each in columns]
    for wishes in ([each.unwrapped for each in columns], [each.natural for each in columns]):
        wants = [max(wish - width, 0) for wish, width in zip(wishes, widths, strict=True)]
        # Small wants are met in full, so that only the longest text wraps.
        for rank, index in enumerate(sorted(range(len(wants)), key=wants.__getitem__)):
            widths[index] += min(wants[index], (room - sum(widths)) / (len(wants) - rank))
    stretch = min((room - sum(widths)) / len(widths), MOST_STRETCH)
    return [width + stretch for width in widths]


def _part_strips(
    title: str, columns: list[SetColumn], widths: list[float], room: float, has_note: bool
) -> Iterator[Strip]:
    def caption(text: str) -> Strip:
        lines = Ruler(TITLE).stack(text, room)
        return Strip(len(lines) * TITLE.line_height + 2, tuple(lines), gap=14, tied=True)

    head = _row([each.title for each in columns], columns, widths, Ruler(HEADER), LIGHT.card)
    rule = Fill(QRectF(0, head.height - 0.8, sum(widths), 0.8), LIGHT.muted)
    head = replace(head, marks=(*head.marks, rule), tied=True)
    yield from (caption(title), head)
    again = (caption(f"{title.removesuffix(' (continued)')} (continued)"), head)
    body, rows = Ruler(CELL), len(columns[0].cells)
    for index, cells in enumerate(zip(*(each.cells for each in columns), strict=True)):
        report_progress()
        row = _row(cells, columns, widths, body, LIGHT.page if index % 2 else LIGHT.card)
        is_near_an_end = rows <= SHORT_TABLE or index < 2 or index >= rows - 3
        yield replace(row, tied=has_note if index == rows - 1 else is_near_an_end, header=again)


def _row(
    cells: Sequence[str], columns: list[SetColumn], widths: list[float], ruler: Ruler, shade: str
) -> Strip:
    marks: list[Mark] = []
    left, tallest = 0.0, 1
    for cell, column, width in zip(cells, columns, widths, strict=True):
        lines = ruler.stack(cell, width - 2 * PADDING, left + PADDING, LEADING)
        lines[MOST_LINES:] = [replace(line, text="…") for line in lines[MOST_LINES:][:1]]
        left, tallest = left + width, max(tallest, len(lines))
        marks += [_to_right(line, left, ruler) if column.is_numeric else line for line in lines]
    height = tallest * ruler.style.line_height + 2 * LEADING
    return Strip(height, (Fill(QRectF(0, 0, left, height), shade), *marks))


def _to_right(line: Line, edge: float, ruler: Ruler) -> Line:
    return replace(line, x=edge - PADDING - ruler.width(line.text))
