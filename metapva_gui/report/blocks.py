"""What a report is made of, whether it becomes pages or HTML. All text is plain."""

import re
from dataclasses import dataclass
from typing import Literal

from metapva_engine.findings import KeyFigure, Table
from metapva_engine.notices import Notice
from metapva_gui.plots.export import Drawing

# A pointer names a figure or table that stands elsewhere.
Role = Literal[
    "title", "chapter", "section", "topic", "lead", "body", "muted", "pointer", "reference"
]
DOI_LINK = re.compile(r"https://doi\.org/\S+$")


@dataclass(frozen=True)
class Text:
    text: str
    role: Role = "body"
    starts_page: bool = False


@dataclass(frozen=True)
class KeyFigures:
    figures: tuple[KeyFigure, ...]


@dataclass(frozen=True)
class Figures:
    """Side by side, each with a label such as “Figure 1”. Their titles are left to the caption."""

    labelled: tuple[tuple[str, Drawing], ...]


Block = Text | KeyFigures | Figures | Notice | Table

SEVERITY_NAMES = {"note": "Note", "warning": "Warning", "error": "Problem"}


@dataclass(frozen=True)
class Report:
    """`missing` says which ticked sections are not in it, and why."""

    title: str
    footer: str
    summary: tuple[Block, ...]
    body: tuple[Block, ...]
    missing: tuple[str, ...]


def numeric_columns(table: Table) -> list[bool]:
    return [
        any(isinstance(row[index], int | float) for row in table.rows)
        for index in range(len(table.columns))
    ]


def caption(label: str, drawing: Drawing) -> str:
    return f"{label}. {drawing.title}"


def notice_text(notice: Notice) -> str:
    return f"{SEVERITY_NAMES[notice.severity]}: {notice.text}"
