"""A file as rows of text cells, and single cells as years and counts."""

import csv
import io
import math
import re
from pathlib import Path

from metapva_engine.files import read_file
from metapva_engine.notices import InputError

MOST_MEGABYTES = 100
BLANKS = {"", "na", "nan", "-"}


def read_rows(path: Path) -> list[list[str]]:
    content = read_file(path, most_megabytes=MOST_MEGABYTES)
    try:
        lines = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
        rows = [[cell.strip() for cell in line] for line in lines]
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"“{path.name}” is not CSV text. Save it as “CSV UTF-8”.") from error
    if sum(map(any, rows)) < 2:
        raise InputError(f"“{path.name}” needs a row of headers with rows of counts below it.")
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]


def parse_year(cell: str) -> int | None:
    return int(cell[:4]) if re.fullmatch(r"(1[5-9]|2[01])\d\d(\.0*)?", cell) else None


def parse_count(cell: str) -> float | None:
    """NaN for a blank, and None for what is not a count."""
    if cell.lower() in BLANKS:
        return math.nan
    try:
        count = float(cell)
    except ValueError:
        return None
    return count if 0 <= count < math.inf else None
