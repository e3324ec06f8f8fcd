"""Sheets of xlsx, xls and ods workbooks, measured before they are unpacked."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from metapva_engine import phrases
from metapva_engine.data.reading.options import Question
from metapva_engine.data.reading.sheet import (
    SMALLER_COPY,
    Sheet,
    column_index,
    gather,
    require_size,
)
from metapva_engine.data.reading.values import TWO_WAY_NUMBER
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import Cancelled, report_progress

MOST_UNPACKED_MEGABYTES = 500
CHUNK_BYTES = 2**19
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
_ERROR_CELL = re.compile(rb' r="([A-Z]+\d+)"[^<>]* t="e"')
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)\b(?!-)([^>]*)>")
_ODS_REPEAT = re.compile(rb'-repeated="(\d{1,18})"')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    """`names` lists the visible sheets first."""

    def __init__(self, content: bytes) -> None:
        with _refusing_damage():
            self._archive = _measured_archive(content) if content.startswith(_ZIP) else None
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [
            each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet
        ]
        sheets.sort(key=lambda each: each.visible != SheetVisibleEnum.Visible)
        self.names = tuple(each.name for each in sheets)
        if not self.names:
            raise InputError("The workbook has no sheet of cells. Choose another file.")

    def sheet(self, wanted: str) -> Sheet:
        name = self._find(wanted)
        with _refusing_damage():
            errors = _measure_xlsx_sheet(self._archive, name) if self._archive else []
            cells = self._book.get_sheet_by_name(name)
            last_row, last_column = cells.end or (0, 0)
            require_size(last_row + 1, last_column + 1)
            # Rows come from the top of the sheet, but without its empty first columns.
            lines = cells.iter_rows() if cells.end else iter(())
            rows, _ = gather(
                [""] * (last_column + 1 - len(line)) + list(map(_as_text, line)) for line in lines
            )
        text = f"Spreadsheet errors such as #DIV/0! were read as blank: {phrases.listing(errors)}."
        notices = (Notice(text),) if errors else ()
        return Sheet(rows, name=name, sheet_names=self.names, notices=notices)

    def _find(self, wanted: str) -> str:
        alike = [name for name in self.names if name.strip().lower() == wanted.strip().lower()]
        numbered = [name for number, name in enumerate(self.names, 1) if str(number) == wanted]
        if not alike and not numbered:
            known = phrases.listing(self.names, 20)
            raise Question(f"There is no sheet “{wanted}”. Choose among {known}.", "--sheet NAME")
        return wanted if wanted in self.names else (alike or numbered)[0]


def _as_text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}" if value.is_integer() else repr(value)
        # The cell is a true number, and a fourth decimal keeps 1.234 from looking like 1234.
        return text + "0" if TWO_WAY_NUMBER.fullmatch(text) else text
    if isinstance(value, bool):
        return str(value).upper()
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:  # A failure inside the Rust reader is not an Exception.
        raise InputError(
            "The workbook is damaged, protected by a password, or not a spreadsheet. "
            "Open it in a spreadsheet and save it again as xlsx or CSV."
        ) from error


def _measured_archive(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_MEGABYTES * 2**20:
        raise InputError(
            f"The workbook unpacks to over the limit of {MOST_UNPACKED_MEGABYTES} MB. "
            f"{SMALLER_COPY}"
        )
    if "content.xml" in archive.namelist():
        _measure_ods(archive)
    elif "xl/workbook.xml" not in archive.namelist():
        raise zipfile.BadZipFile
    return archive


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The part's XML in pieces that never split a tag."""
    with archive.open(part) as stream:
        rest = b""
        while piece := stream.read(CHUNK_BYTES):
            report_progress()
            whole, end, rest = (rest[-CHUNK_BYTES:] + piece).rpartition(b">")
            yield whole + end


def _measure_xlsx_sheet(archive: zipfile.ZipFile, name: str) -> list[str]:
    """Refuse a sheet that is too large, and list its error cells, which calamine leaves blank.

    calamine allocates the whole rectangle, so one stray cell far away could exhaust the memory.
    """
    errors: list[str] = []
    rows = columns = 0
    for part in _parts_of_sheet(archive, name):
        for chunk in _chunks(archive, part):
            if cells := _FILLED_CELL.findall(chunk):
                letters, numbers = map(set, zip(*cells, strict=True))
                rows = max(rows, *map(int, numbers))
                columns = max(columns, *(column_index(each.decode()) + 1 for each in letters))
                require_size(rows, columns)
            if b't="e"' in chunk:
                errors += [cell.decode() for cell in _ERROR_CELL.findall(chunk)]
    return errors


def _parts_of_sheet(archive: zipfile.ZipFile, name: str) -> list[str]:
    if "xl/workbook.xml" not in archive.namelist():
        return []
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    attributes = next(sheet.attrib for sheet in sheets if sheet.get("name") == name)
    keys = [value for key, value in attributes.items() if key.endswith("}id")]
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = tuple(link.attrib["Target"].lstrip("/") for link in links if link.get("Id") in keys)
    return [part for part in archive.namelist() if part.endswith(targets)]


def _measure_ods(archive: zipfile.ZipFile) -> None:
    """An ods file can say in a few bytes that a cell repeats a million times."""
    row = column = widest = 0
    for chunk in _chunks(archive, "content.xml"):
        for kind, attributes in _ODS_PART.findall(chunk):
            repeat = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
            if kind == b"table":
                row = widest = 0
            elif kind == b"table-row":
                row, column = row + repeat, 0
            else:
                column += repeat
                if b"value-type" in attributes:
                    widest = max(widest, column)
                    require_size(row, widest)
