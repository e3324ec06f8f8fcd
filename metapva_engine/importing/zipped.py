"""A look inside xlsx and ods files for what calamine does not tell: their size, and their errors.

calamine allocates a sheet's whole rectangle, so one stray cell far away could exhaust the memory.
"""

import html
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree

from metapva_engine.importing.sheet import SMALLER_COPY, Block, Place, column_index, require_size
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

MOST_UNPACKED_MEGABYTES = 500
CHUNK_BYTES = 2**19
ODS_CELLS, XLSX_INDEX = "content.xml", "xl/workbook.xml"
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
# An error, or a formula that a script wrote and no spreadsheet has yet worked out.
_XLSX_ERROR = re.compile(
    rb'<(?:\w+:)?c(?=[^<>]* r="([A-Z]+)(\d+)")(?:[^<>]* t="e"'
    rb'|(?![^<>]* t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)'
)
_XLSX_FORMULA = re.compile(
    rb'<c(?=[^<>]* r="([A-Z]+)(\d+)")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)<v>([^<]+)</v>'
)
_ODS_SPAN = re.compile(rb'number-(rows|columns)-spanned="(\d{1,7})"')
_ODS_PART = re.compile(
    rb"<table:(table|table-row|table-cell|covered-table-cell)\b(?!-)([^>]*)>"
    rb"(\s*<text:p>(?:#N/A|#NV|#[^<\s\d][^<\s]{1,16}[!?]|Err:\d+)<)?"
)
_ODS_REPEAT = re.compile(rb'-repeated="(\d{1,18})"')
_ODS_NAME = re.compile(rb'table:name="([^"]*)"')


def measured_archive(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_MEGABYTES * 2**20:
        raise InputError(
            f"The file unpacks to over the limit of {MOST_UNPACKED_MEGABYTES} MB. {SMALLER_COPY}"
        )
    return archive


def inspect_xlsx(archive: zipfile.ZipFile, name: str) -> list[Place]:
    """Refuse the sheet if it is too large, and list its error cells."""
    errors: list[Place] = []
    formulas: list[tuple[bytes, bytes, bytes]] = []
    rows = columns = 0
    # Programs that cannot work formulas out save 0 for each, and ask for them to be worked out.
    uncalculated = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(XLSX_INDEX))
    for part in _parts_of_sheet(archive, name):
        for chunk in _chunks(archive, part, b"</c>"):
            if cells := _FILLED_CELL.findall(chunk):
                letters, numbers = map(set, zip(*cells, strict=True))
                rows = max(rows, *map(int, numbers))
                columns = max(columns, *(column_index(each.decode()) + 1 for each in letters))
                require_size(rows, columns)
            if b't="e"' in chunk or b"<f" in chunk:
                found = _XLSX_ERROR.findall(chunk)
                errors += [(int(row) - 1, column_index(column.decode())) for column, row in found]
                formulas += _XLSX_FORMULA.findall(chunk) if uncalculated else []
    zeros = [(int(r) - 1, column_index(c.decode())) for c, r, value in formulas if value == b"0"]
    return sorted({*errors, *zeros}) if len(zeros) == len(formulas) else errors


def inspect_ods(archive: zipfile.ZipFile, merged: dict[str, list[Block]]) -> dict[str, list[Place]]:
    """Refuse the file if any sheet is too large, and list each sheet's error cells.

    It adds each sheet's merged cells to `merged`. An ods file can say in a few bytes that a cell
    repeats a million times.
    """
    errors: dict[str, list[Place]] = defaultdict(list)
    name, rows, columns, widest = "", range(0), range(0), 0
    for chunk in _chunks(archive, ODS_CELLS, b"</table:table-cell>"):
        for kind, attributes, error_text in _ODS_PART.findall(chunk):
            repeat = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
            if kind == b"table":
                name = html.unescape(b"".join(_ODS_NAME.findall(attributes)).decode())
                rows, widest = range(0), 0
            elif kind == b"table-row":
                rows, columns = range(rows.stop, rows.stop + repeat), range(0)
            else:
                columns = range(columns.stop, columns.stop + repeat)
                if b"-spanned" in attributes:
                    spans = dict(_ODS_SPAN.findall(attributes))
                    down, across = (int(spans.get(way, 1)) - 1 for way in (b"rows", b"columns"))
                    corner = rows.start + down, columns.start + across
                    merged[name].append(((rows.start, columns.start), corner))
                if error_text or b"value-type" in attributes:
                    widest = max(widest, columns.stop)
                    require_size(rows.stop, widest)
                if error_text or b'value-type="error"' in attributes:
                    errors[name] += product(rows, columns)
    return errors


def _chunks(archive: zipfile.ZipFile, part: str, cell_end: bytes) -> Iterator[bytes]:
    """The part's XML in pieces that end with a cell, or failing that with a tag."""
    with archive.open(part) as stream:
        rest = b""
        while piece := stream.read(CHUNK_BYTES):
            report_progress()
            piece = rest[-CHUNK_BYTES:] + piece
            whole, end, rest = piece.rpartition(cell_end if cell_end in piece else b">")
            yield whole + end
        yield rest


def _parts_of_sheet(archive: zipfile.ZipFile, name: str) -> list[str]:
    sheets = ElementTree.fromstring(archive.read(XLSX_INDEX)).iterfind(".//{*}sheet")
    attributes = next(sheet.attrib for sheet in sheets if sheet.get("name") == name)
    keys = [value for key, value in attributes.items() if key.endswith("}id")]
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = tuple(link.attrib["Target"].lstrip("/") for link in links if link.get("Id") in keys)
    return [part for part in archive.namelist() if part.endswith(targets)]
