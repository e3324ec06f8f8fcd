"""Sheets of xlsx, xls and ods workbooks."""

import datetime
import io
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from metapva_engine import phrases
from metapva_engine.importing import zipped
from metapva_engine.importing.old_excel import xls_errors
from metapva_engine.importing.options import Question
from metapva_engine.importing.sheet import (
    MOST_DETAILS,
    Block,
    Place,
    Sheet,
    cell_name,
    gather,
    require_size,
)
from metapva_engine.importing.values import TWO_WAY_NUMBER
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import Cancelled

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = (
    "The workbook is damaged, protected by a password, or not a spreadsheet. "
    "Open it in a spreadsheet and save it again as xlsx or CSV."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def plain_archive(content: bytes) -> zipfile.ZipFile | None:
    """A zip file that is not a workbook."""
    if not content.startswith(_ZIP):
        return None
    with refusing_damage():
        archive = zipped.measured_archive(content)
    return None if {zipped.ODS_CELLS, zipped.XLSX_INDEX} & set(archive.namelist()) else archive


class Workbook:
    """`names` lists the visible sheets first."""

    def __init__(self, content: bytes) -> None:
        self._merged: dict[str, list[Block]] = defaultdict(list)
        with refusing_damage():
            self._book, self._inspect = _opened(content, self._merged)
        sheets = [
            each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet
        ]
        sheets.sort(key=lambda each: each.visible != SheetVisibleEnum.Visible)
        self.names = tuple(each.name for each in sheets)
        if not self.names:
            raise InputError("The workbook has no sheet of cells. Choose another file.")

    def sheet(self, wanted: str) -> Sheet:
        name = self._find(wanted)
        with refusing_damage():
            errors = self._inspect(name)
            cells = self._book.get_sheet_by_name(name)
            rows, _ = gather(_lines(cells, errors))
            merged = tuple(cells.merged_cell_ranges or self._merged.get(name, ()))
        notices = (_error_notice(errors),) if errors else ()
        return Sheet(rows, name=name, sheet_names=self.names, notices=notices, merged=merged)

    def _find(self, wanted: str) -> str:
        alike = [name for name in self.names if name.strip().lower() == wanted.strip().lower()]
        numbered = [name for number, name in enumerate(self.names, 1) if str(number) == wanted]
        if not alike and not numbered:
            known = phrases.listing(self.names, 20)
            raise Question(f"There is no sheet “{wanted}”. Choose among {known}.", "--sheet NAME")
        return wanted if wanted in self.names else (alike or numbered)[0]


def _opened(
    content: bytes, merged: dict[str, list[Block]]
) -> tuple[CalamineWorkbook, Callable[[str], list[Place]]]:
    """The workbook, and a function that checks a sheet's size and lists its error cells."""
    load = partial(CalamineWorkbook.from_filelike, io.BytesIO(content))
    if content.startswith(_OLD_EXCEL):
        book = load()
        return book, dict(zip(book.sheet_names, xls_errors(content), strict=True)).__getitem__
    archive = zipped.measured_archive(content)
    if zipped.ODS_CELLS not in archive.namelist():
        return load(), partial(zipped.inspect_xlsx, archive)
    errors = zipped.inspect_ods(archive, merged)
    return load(), errors.__getitem__


def _lines(cells: CalamineSheet, errors: list[Place]) -> Iterator[list[str]]:
    if cells.end is None:
        return
    height, width = cells.end[0] + 1, cells.end[1] + 1
    require_size(height, width)
    spoilt: dict[int, list[int]] = defaultdict(list)
    for row, column in errors:
        spoilt[row] += [column] * (column < width)
    for row, values in enumerate(cells.iter_rows()):
        # Rows come from the top of the sheet, but without its empty first columns.
        line = [""] * (width - len(values)) + list(map(_as_text, values))
        # Some programs give an error cell the value 0.
        for column in spoilt.get(row, ()):
            line[column] = ""
        yield line


def _error_notice(errors: list[Place]) -> Notice:
    names = [cell_name(*place) for place in errors[:MOST_DETAILS]]
    more = [f"{len(errors) - 5:,} more"] if len(errors) > 6 else names[5:]
    text = (
        "Spreadsheet errors such as #DIV/0!, or formulas with no saved value, were read as "
        f"blank: {phrases.listing(names[:5] + more)}."
    )
    return Notice(text, details=tuple(names) if len(errors) > 6 else ())


def _as_text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}" if value.is_integer() else repr(value)
        # The cell is a true number, and a fourth decimal keeps 1.234 from looking like 1234.
        return text + "0" if TWO_WAY_NUMBER.fullmatch(text) else text
    if isinstance(value, bool):
        return str(value).upper()
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


@contextmanager
def refusing_damage(message: str = _DAMAGED) -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:  # A failure inside the Rust reader is not an Exception.
        raise InputError(message) from error
