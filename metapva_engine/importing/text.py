"""Text files and pasted text as sheets: the encoding, then the separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from metapva_engine.importing.aligned import split_at_spaces
from metapva_engine.importing.options import SEPARATORS, Answer, ImportOptions, Question
from metapva_engine.importing.sheet import MOST_MEGABYTES, SMALLER_COPY, Sheet, gather
from metapva_engine.importing.values import is_number, parse_year
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "mac-roman": "Old Macintosh",
    "cp850": "DOS",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}
SAMPLE_LINES = 200
SAMPLE_CHARACTERS = 200_000
CHUNK_BYTES = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = "metapva-stray-bytes"
_CONTROL_BYTES = re.compile(rb"[\x01-\x08\x0e-\x19]")
_MARKUP_START = re.compile(r"\s*(<[?!a-z]|MIME-Version:)", re.IGNORECASE)
_MARKUP_TABLE = re.compile(
    r"<tr\b[^<>]*>\s*<t[dh]\b|urn:schemas-microsoft-com:office:|urn:oasis:names:tc:opendocument:",
    re.IGNORECASE,
)


def parse_sheet(text: str, separator: str | None = None) -> Sheet:
    """Pasted text as a sheet. Give `separator="tab"` for cells copied from a spreadsheet."""
    if len(text) > MOST_MEGABYTES * 2**20:
        raise InputError(f"The text is over the limit of {MOST_MEGABYTES} MB. {SMALLER_COPY}")
    return _split(text.encode(errors="replace"), "utf-8", separator)


def text_sheet(content: bytes, options: ImportOptions) -> Sheet:
    encoding = options.encoding or _marked_encoding(content)
    if encoding:
        if (place := _first_misfit(content, encoding)) is not None:
            line = content.count(b"\n", 0, place) + 1
            raise Question(
                f"Line {line} is not {encoding} text. Choose another.", "--encoding NAME"
            )
        return _split(content, encoding, options.separator)
    if len(_CONTROL_BYTES.findall(content[:2000])) > 8 or content.startswith(b"%PDF"):
        raise InputError("This is not a table. Save it from a spreadsheet as CSV or xlsx.")
    place = _first_misfit(content, "utf-8")
    if place is None:
        return _split(content, "utf-8", options.separator)
    notice = _western_or_ask(content, place, options)
    sheet = _split(content, "utf-8", options.separator)
    return replace(sheet, encoding="cp1252", notices=(notice,))


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if start[high::2].count(0) > len(start) / 4 > 10 * start[low::2].count(0):
            return encoding
    return None


def _first_misfit(content: bytes, encoding: str) -> int | None:
    """About where the first byte lies that is not text in this encoding."""
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)
        decoder = codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError):
        known = ", ".join(ENCODINGS)
        raise InputError(f"There is no encoding “{encoding}”. Choose among {known}.") from None
    for start in range(0, len(content), CHUNK_BYTES):
        report_progress()
        end = start + CHUNK_BYTES
        try:
            decoder.decode(content[start:end], final=end >= len(content))
        except UnicodeError as error:
            return start + int(getattr(error, "start", 0))
    return None


def _western_or_ask(content: bytes, place: int, options: ImportOptions) -> Notice:
    """Western text has an accent here and there. Runs of such bytes are some other script."""
    line = content.count(b"\n", 0, place) + 1
    before = re.split(rb'[\r\n\t,;"]', content[max(place - 20, 0) : place])[-1]
    word = before + re.split(rb'[\r\n\t,;"]', content[place : place + 20])[0]
    sample = content[place : place + SAMPLE_CHARACTERS].decode(errors="surrogateescape")
    if re.search("[\udc80-\udcff][^\0-\x7f]{2}|[\udc81\udc8d\udc8f\udc90\udc9d]", sample):
        answers = [
            Answer(f"{word.decode(name, 'ignore')} ({title})", replace(options, encoding=name))
            for name, title in list(ENCODINGS.items())[2:]
            if _first_misfit(content[:SAMPLE_CHARACTERS].rpartition(b"\n")[0], name) is None
        ]
        raise Question(
            f"Line {line} is in an old encoding that the file does not name. Choose the one that "
            "spells it rightly, or save the file as “CSV UTF-8”.",
            "--encoding NAME (such as cp1251 or cp932)",
            *answers,
        )
    return Notice(
        f"The file is not UTF-8, so its accents were read as Western European (cp1252): line "
        f"{line} has “{word.decode(errors=_STRAY_BYTES)}”. If misspelt, choose the encoding."
    )


def _read_as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _read_as_western)


def _split(content: bytes, encoding: str, separator: str | None) -> Sheet:
    content = content.removeprefix(codecs.BOM_UTF8)
    stream = io.TextIOWrapper(io.BytesIO(content), encoding, _STRAY_BYTES)
    start = stream.read(SAMPLE_CHARACTERS)
    stream.seek(0)
    _refuse_markup(start)
    sample = start.split("\n")[:SAMPLE_LINES]
    separator = separator or _guess_separator(sample)
    if separator == "space":
        rows, lengths = gather(split_at_spaces(stream, sample))
    else:
        rows, lengths = gather(_fields(stream, SEPARATORS[separator]))
    return Sheet(rows, lengths, encoding=encoding, separator=separator)


def _refuse_markup(start: str) -> None:
    """Data portals often export a web page named .xls, which spreadsheets open all the same."""
    if _MARKUP_START.match(start) and _MARKUP_TABLE.search(start):
        raise InputError(
            "This is a web page or XML inside, whatever its name. Open it in a spreadsheet, then "
            "save it as xlsx or CSV, or copy the cells and paste them here."
        )


def _guess_separator(lines: list[str]) -> str:
    """The one that sets most numbers apart. Earlier ones win ties."""

    def merit(name: str) -> tuple[int, int]:
        report_progress()
        try:
            rows = list(csv.reader(lines, delimiter=SEPARATORS[name], skipinitialspace=True))
        except csv.Error:
            return 0, 0
        split = [row for row in rows if len(row) > 1]
        cells = (cell.strip() for row in split for cell in islice(row, 50))
        numbers = sum(is_number(cell) or bool(parse_year(cell)) for cell in cells)
        # Spaces also fall within names and numbers, so they need a clear lead.
        return (numbers * 2 // 3, 0) if name == "space" else (numbers, len(split))

    declared = [name for name, mark in SEPARATORS.items() if lines[0].strip('"') == f"sep={mark}"]
    return declared[0] if declared else max(SEPARATORS, key=merit)


def _fields(lines: Iterable[str], mark: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=mark, skipinitialspace=True)
    swallowed_row = re.compile(rf"\n(.*{re.escape(mark)}\d|\d+{re.escape(mark)})|\d\n\Z")
    read = 0
    try:
        for row in reader:
            if reader.line_num > read + 1:
                broken = (cell for cell in row if "\n" in cell and mark in cell)
                if any(map(swallowed_row.search, broken)):
                    raise _open_quote(read + 1)
            read = reader.line_num
            yield row
    except csv.Error as error:
        raise _open_quote(read + 1) from error


def _open_quote(line: int) -> InputError:
    return InputError(
        f"Line {line} has a quotation mark that is never closed, or a cell far too long for a "
        "table. Correct it in the file."
    )
