"""The error cells of an xls file, which calamine leaves blank without saying.

The file is a small file system (Microsoft's [MS-CFB]) that holds a stream of records ([MS-XLS]).
"""

import struct
from collections.abc import Iterator, Sequence

from metapva_engine.importing.sheet import CELLS_BETWEEN_REPORTS, Place
from metapva_engine.progress import report_progress

_FORMULA, _END, _SHEET, _BOOLEAN_OR_ERROR, _BEGINNING = 0x06, 0x0A, 0x85, 0x205, 0x809
_ENTRY_BYTES, _SMALL_SECTOR_BYTES, _SMALL_STREAM_BYTES = 128, 64, 4096
# Higher sector numbers mark the end of a chain, or a sector that is free.
_LAST_SECTOR = 0xFFFFFFFA


def xls_errors(content: bytes) -> list[list[Place]]:
    """For each sheet, in the file's order."""
    stream = _workbook_stream(content)
    starts = [_numbers(data[:4])[0] for kind, data in _records(stream, 0) if kind == _SHEET]
    return [list(_errors(stream, start)) for start in starts]


def _errors(stream: bytes, start: int) -> Iterator[Place]:
    for kind, data in _records(stream, start):
        is_constant = kind == _BOOLEAN_OR_ERROR and data[7] == 1
        if is_constant or (kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff"):
            row, column = struct.unpack_from("<HH", data)
            yield row, column


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Up to the end of the part that begins here. A chart is a part within a sheet."""
    depth = count = 0
    while position + 4 <= len(stream):
        if not (count := count + 1) % CELLS_BETWEEN_REPORTS:
            report_progress()
        kind, size = struct.unpack_from("<HH", stream, position)
        position += 4 + size
        depth += (kind == _BEGINNING) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[position - size : position]


def _workbook_stream(content: bytes) -> bytes:
    size = 4096 if content[30] == 12 else 512
    directory_at, _, _, small_links_at, _, more_at, more = _numbers(content[48:76])
    sectors = _split(content, size)[1:]
    # The header says where the links between sectors are, and a large file continues its list.
    listed = _numbers(content[76:512])
    for _ in range(min(more, len(sectors))):
        *further, more_at = _numbers(sectors[more_at])
        listed += further
    links = _numbers(b"".join(sectors[at] for at in listed[: len(sectors)] if at <= _LAST_SECTOR))
    entries = _split(_chain(sectors, links, directory_at), _ENTRY_BYTES)
    start, length = _numbers(_workbook_entry(entries)[116:124])
    if length < _SMALL_STREAM_BYTES:
        store = _chain(sectors, links, _numbers(entries[0][116:120])[0])
        links = _numbers(_chain(sectors, links, small_links_at))
        sectors = _split(store, _SMALL_SECTOR_BYTES)
    return _chain(sectors, links, start)[:length]


def _workbook_entry(entries: Sequence[memoryview]) -> memoryview:
    names = [str(entry[: entry[64]], "utf-16-le", "ignore").lower() for entry in entries]
    return entries[names.index("workbook\0" if "workbook\0" in names else "book\0")]


def _chain(sectors: Sequence[memoryview], links: Sequence[int], at: int) -> bytes:
    pieces: list[memoryview] = []
    while at < len(sectors) and len(pieces) < len(sectors):
        pieces.append(sectors[at])
        at = links[at]
    return b"".join(pieces)


def _split(content: bytes, size: int) -> list[memoryview]:
    whole = memoryview(content)
    return [whole[start : start + size] for start in range(0, len(content), size)]


def _numbers(content: bytes | memoryview) -> list[int]:
    return list(struct.unpack_from(f"<{len(content) // 4}I", content))
