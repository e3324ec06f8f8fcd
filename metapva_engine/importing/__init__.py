"""Files to cells, cells to a layout, and a layout to a table of counts."""

from metapva_engine.importing.files import TABLE_PATTERNS, read_sheet
from metapva_engine.importing.options import ImportOptions, Question, SiteTable, Source
from metapva_engine.importing.reader import Imported, read_counts
from metapva_engine.importing.sheet import Sheet, cell_name
from metapva_engine.importing.text import parse_sheet
from metapva_engine.importing.values import (
    TWO_WAY_NUMBER,
    decimal_mark,
    parse_number,
    parse_year,
)

__all__ = [
    "TABLE_PATTERNS",
    "TWO_WAY_NUMBER",
    "ImportOptions",
    "Imported",
    "Question",
    "Sheet",
    "SiteTable",
    "Source",
    "cell_name",
    "decimal_mark",
    "parse_number",
    "parse_sheet",
    "parse_year",
    "read_counts",
    "read_sheet",
]
