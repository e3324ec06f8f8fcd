"""A report as one HTML file, which needs no other file and no network."""

import base64
from collections.abc import Iterable
from dataclasses import asdict
from html import escape
from string import Template

from metapva_engine.findings import Table
from metapva_engine.notices import Notice
from metapva_engine.progress import report_progress
from metapva_gui.plots.export import Drawing, png_bytes
from metapva_gui.report.blocks import (
    Block,
    KeyFigures,
    Report,
    Role,
    Text,
    caption,
    notice_text,
    numeric_columns,
)
from metapva_gui.theme import LIGHT

PIXELS_PER_UNIT = 3
TAGS: dict[Role, str] = {
    "title": "h1",
    "chapter": "h2",
    "section": "h3",
    "topic": "h4",
    "lead": "p",
    "body": "p",
    "muted": "p",
    "pointer": "p",
    "reference": "p",
}
STYLE = Template("""
body { font: 15px/1.45 system-ui, sans-serif; color: $text; background: $card;
  max-width: 820px; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h2 { color: $accent; margin-top: 1.6em }
h2, h3, h4 { margin-bottom: .3em; break-after: avoid }
p { margin: .4em 0; white-space: pre-line }
.muted, footer, small, li { color: $muted; font-size: 13px }
.row { display: flex; gap: 10px; margin: .7em 0; break-inside: avoid }
.row > * { flex: 1; min-width: 0; margin: 0 }
.key { background: $page; padding: 6px 10px }
.key > * { display: block }
.key b { color: $accent; font-size: 21px }
img { max-width: 100% }
aside { padding: 5px 10px; margin: .4em 0; font-size: 14px }
aside ul { margin: .2em 0 }
.note { background: $note }
.warning { background: $warning }
.error { background: $error }
.table { overflow-x: auto; margin-top: 1.2em }
table { border-collapse: collapse; font-size: 13px; min-width: 60% }
caption, figcaption { text-align: left; font-weight: bold; font-size: 14px }
th, td { padding: 2px 8px; text-align: left; vertical-align: top }
th { border-bottom: 1px solid $muted; vertical-align: bottom }
tbody tr:nth-child(even) { background: $page }
.number { text-align: right }
td.number { white-space: nowrap }
hr { border: none; break-after: page }
footer { margin-top: 3em }
""").substitute(asdict(LIGHT))


def html_of(report: Report) -> bytes:
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(report.title)}</title>\n<style>{STYLE}</style>\n</head>\n<body>",
        *map(_block, report.summary),
        "<hr>",
        *map(_block, report.body),
        f"<footer>{escape(report.footer)}</footer>\n</body>\n</html>\n",
    ]
    return "\n".join(lines).encode(errors="replace")


def _block(block: Block) -> str:
    report_progress()
    if isinstance(block, Text):
        return _tag(TAGS[block.role], block.text, "muted" * (block.role == "muted"))
    if isinstance(block, Notice):
        details = "".join(_tag("li", detail) for detail in block.details)
        text = escape(notice_text(block)) + f"<ul>{details}</ul>" * bool(details)
        return f'<aside class="{block.severity}">{text}</aside>'
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, KeyFigures):
        return _row(
            f'<div class="key">{_tag("small", each.label)}{_tag("b", each.value)}'
            f"{_tag('small', each.uncertainty)}</div>"
            for each in block.figures
        )
    return _row(_figure(*each) for each in block.labelled)


def _tag(name: str, text: str, kind: str = "") -> str:
    opening = f'{name} class="{kind}"' if kind else name
    return f"<{opening}>{escape(text)}</{name}>"


def _row(parts: Iterable[str]) -> str:
    return f'<div class="row">{"".join(parts)}</div>'


def _figure(label: str, drawing: Drawing) -> str:
    content = base64.b64encode(png_bytes(drawing, PIXELS_PER_UNIT)).decode()
    facts = f'alt="{escape(drawing.title)}" width="{drawing.width}"'
    image = f'<img {facts} src="data:image/png;base64,{content}">'
    return f"<figure>{image}{_tag('figcaption', caption(label, drawing))}</figure>"


def _table(table: Table) -> str:
    kinds = ["number" * numeric for numeric in numeric_columns(table)]

    def row(name: str, cells: list[str]) -> str:
        tags = (_tag(name, cell, kind) for cell, kind in zip(cells, kinds, strict=True))
        return f"<tr>{''.join(tags)}</tr>\n"

    head = row("th", [column.title for column in table.columns])
    body = "".join(row("td", cells) for cells in table.text_rows())
    return (
        f'<div class="table"><table>{_tag("caption", table.title)}\n<thead>{head}</thead>\n'
        f"<tbody>{body}</tbody></table></div>{_tag('p', table.note, 'muted') * bool(table.note)}"
    )
