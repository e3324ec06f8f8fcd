"""Darwin Core: a table of occurrences, joined to the table of events that dates and places them."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

import numpy as np

from metapva_engine import phrases
from metapva_engine.files import read_file
from metapva_engine.importing.frame import Cells
from metapva_engine.importing.grid import Grid
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.sheet import (
    MOST_MEGABYTES,
    SMALLER_COPY,
    Sheet,
    gather,
    require_size,
)
from metapva_engine.importing.standards import headers_of
from metapva_engine.importing.text import text_sheet
from metapva_engine.importing.values import parse_year
from metapva_engine.notices import InputError, Notice

META = "meta.xml"
_TABLE_ENDINGS = (".txt", ".csv", ".tsv", ".dat", ".tab")
_COUNTS = {"individualcount", "organismquantity"}
_DATED_ID = re.compile(
    r"(.*?)(?<!\d)(?:(\d{4})-?(0[1-9]|1[0-2])-?([0-3]\d)|(\d{4}(?:/\d\d)?))(?!\d)(.*)"
)


def archive_sheet(archive: zipfile.ZipFile, options: ImportOptions) -> Sheet:
    """The occurrences in a zip file, with their events, or else its only table."""
    files = {
        PurePosixPath(name).name: name for name in archive.namelist() if "__MACOSX" not in name
    }
    tables = dict(_described(archive, files, options)) if META in files else {}
    names = [name for name in files if name.lower().endswith(_TABLE_ENDINGS)]
    for kind in ("occurrence", "event"):
        if kind not in tables and (named := [name for name in names if kind in name.lower()]):
            tables[kind] = text_sheet(_unpacked(archive, files[min(named, key=len)]), options)
    if "occurrence" in tables:
        return _dated(tables["occurrence"], tables.get("event"), "the archive's event table")
    if len(names) != 1:
        raise InputError(
            f"The zip file holds {phrases.counted(len(names), 'table')}, and none of Darwin Core "
            "occurrences. Unpack it, and open the table of counts."
        )
    return text_sheet(_unpacked(archive, files[names[0]]), options)


def with_partner(sheet: Sheet, path: str, options: ImportOptions) -> Sheet:
    """Either table of a loose pair finds the other beside it."""
    headers = headers_of(sheet)
    if "eventid" not in headers:
        return sheet
    if _COUNTS & set(headers):
        is_whole = _has_dates(sheet) and {"locality", "locationid"} & set(headers)
        beside = None if is_whole else _beside(path, "occurrence", "event")
        name = f"“{beside.name}”" if beside else ""
        events = _loose(beside, options) if beside else None
        if events and _has_dates(sheet) and not _share_events(sheet, events):
            events = None
        return _dated(sheet, events, name)
    if "eventdate" in headers and (beside := _beside(path, "event", "occurrence")):
        joined = _dated(_loose(beside, options), sheet, f"“{Path(path).name}”")
        notice = Notice(f"The counts were read from “{beside.name}”.", "note")
        return replace(joined, notices=(notice, *joined.notices))
    return sheet


def _share_events(occurrences: Sheet, events: Sheet) -> bool:
    column = headers_of(events).get("eventid")
    ids = occurrences.column(headers_of(occurrences)["eventid"])[1:]
    return column is not None and not set(ids).isdisjoint(events.column(column))


def _loose(path: Path, options: ImportOptions) -> Sheet:
    return text_sheet(read_file(path, most_megabytes=MOST_MEGABYTES), options)


def _beside(path: str, own: str, other: str) -> Path | None:
    file = Path(path)
    stems = [file.stem.replace(case(own), case(other)) for case in (str.lower, str.title)]
    found = (file.parent / f"{stem}{end}" for stem in (*stems, other) for end in _TABLE_ENDINGS)
    return next((each for each in found if each != file and each.is_file()), None) if path else None


def _unpacked(archive: zipfile.ZipFile, name: str) -> bytes:
    if archive.getinfo(name).file_size > MOST_MEGABYTES * 2**20:
        raise InputError(
            f"“{name}” unpacks to over the limit of {MOST_MEGABYTES} MB. {SMALLER_COPY}"
        )
    with archive.open(name) as stream:
        # A size limits what is unpacked at once, even where the archive understates its own.
        return stream.read(MOST_MEGABYTES * 2**20)


def _described(
    archive: zipfile.ZipFile, files: dict[str, str], options: ImportOptions
) -> Iterator[tuple[str, Sheet]]:
    """The tables that meta.xml lists, headed by the terms that it gives their columns."""
    for table in ElementTree.fromstring(_unpacked(archive, files[META])):
        kind = table.get("rowType", "").rpartition("/")[2].lower()
        name = PurePosixPath(table.findtext(".//{*}location", "").strip()).name
        if kind not in ("occurrence", "event") or name not in files:
            continue
        content = _unpacked(archive, files[name])
        if table.get("fieldsEnclosedBy") == "" and table.get("fieldsTerminatedBy") == "\\t":
            text = io.TextIOWrapper(io.BytesIO(content), "utf-8-sig", "replace")
            rows = gather(line.split("\t") for line in text)[0]
        else:
            rows = text_sheet(content, options).rows
        terms = {int(each.get("index", -1)): each for each in table if each.get("index")}
        names = [_term(terms.get(column)) for column in range(rows.codes.shape[1])]
        body = islice(rows, int(table.get("ignoreHeaderLines", 0)), None)
        yield kind, Sheet(gather(chain([names], body))[0])


def _term(field: ElementTree.Element | None) -> str:
    return "" if field is None else field.get("term", "id").rpartition("/")[2]


def _has_dates(sheet: Sheet) -> bool:
    headers = headers_of(sheet)
    return any(
        sheet.rows.codes[1:, headers[t]].any() for t in ("eventdate", "year") if t in headers
    )


def _dated(occurrences: Sheet, events: Sheet | None, name: str) -> Sheet:
    sheet = _joined(occurrences, events, name) if events else occurrences
    if not _COUNTS & set(headers_of(sheet)):
        raise InputError(
            "These occurrences have no individualCount or organismQuantity, so they hold no "
            "counts. Choose a data set that has."
        )
    return _with_absences(sheet if _has_dates(sheet) else _dated_by_ids(sheet))


def _joined(occurrences: Sheet, events: Sheet, name: str) -> Sheet:
    """Events at which nothing was recorded get a row too, since they show a survey."""
    ours, theirs = headers_of(occurrences), headers_of(events)
    key = next((key for key in ("eventid", "id") if key in ours and key in theirs), None)
    if key is None:
        raise InputError(f"The occurrences and {name} share no eventID column. Add it to both.")
    rows = {text: row for row, text in enumerate(events.column(theirs[key])) if row and text}
    ids = occurrences.column(ours[key])[1:]
    found = np.array([0, *(rows.get(text, -1) for text in ids)])
    if (lost := np.flatnonzero((found < 0) & occurrences.rows.filled)).size:
        raise InputError(
            f"The event “{ids[lost[0] - 1]}” of row {lost[0] + 1} is not in {name}. "
            "Use the event table that belongs to these occurrences."
        )
    filled = {term for term, column in ours.items() if occurrences.rows.codes[1:, column].any()}
    kept = [column for term, column in ours.items() if term in filled or term not in theirs]
    added = [column for term, column in theirs.items() if term not in filled]
    codes = _inherited(events, rows)[:, added]
    dated = [theirs[term] for term in ("eventdate", "year") if term in theirs]
    parents = events.column(theirs["parenteventid"]) if "parenteventid" in theirs else []
    empty = sorted(rows[each] for each in rows.keys() - {*ids, *parents})
    empty = [row for row in empty if events.rows.codes[row, dated].any()]
    require_size(len(found) + len(empty), len(kept) + len(added))
    left = np.pad(occurrences.rows.codes[:, kept], ((0, len(empty)), (0, 0)))
    right = codes[[*found.tolist(), *empty]]
    right[: len(found)][found < 0] = 0
    texts = occurrences.rows.texts
    grid = Grid([*texts, *events.rows.texts], np.hstack([left, right + len(texts) * (right > 0)]))
    notice = Notice(f"Dates and places were joined from {name}.", "note")
    return replace(occurrences, rows=grid, lengths=None, notices=(*occurrences.notices, notice))


def _inherited(events: Sheet, rows: dict[str, int]) -> np.ndarray:
    """An event that leaves its place or date blank has its parent's."""
    codes, column = events.rows.codes, headers_of(events).get("parenteventid")
    if column is not None:
        parents = [rows.get(text, row) for row, text in enumerate(events.column(column))]
        for _ in range(3):
            codes = np.where(codes > 0, codes, codes[parents])
    return codes


def _dated_by_ids(sheet: Sheet) -> Sheet:
    """An ID such as 20130115_reed gives the date, and what is left of it the place."""
    column = headers_of(sheet).get("eventid")
    ids = [] if column is None else sheet.column(column)[1:]
    found = {text: _DATED_ID.fullmatch(text[:200]) for text in ids if re.search(r"\d", text)}
    parts = {
        text: (each[5] or "-".join(each.group(2, 3, 4)), f"{each[1]}{each[6]}".strip("-_:. "))
        for text, each in found.items()
        if each and parse_year(each[2] or each[5])
    }
    if (
        not parts
        or len(parts) < len(found)
        or len({place for _, place in parts.values()}) > (len(parts) / 2)
    ):
        raise InputError(
            "These Darwin Core occurrences have no dates, so their event table is needed. Put it "
            "in the same folder, named event.txt, or open the zip file that holds both."
        )
    dates, places = zip(*(parts.get(text, ("", "")) for text in ids), strict=True)
    notice = Notice(
        f"The Darwin Core event table was not found, so dates and places were read from “eventID”: "
        f"“{ids[0]}” is {dates[0]}. To be sure, put that table in the same folder, named event.txt."
    )
    sheet = sheet.with_column(["eventDate", *dates], notice)
    has_places = {"locality", "locationid"} & set(headers_of(sheet))
    return sheet if has_places else sheet.with_column(["locality", *places])


def _with_absences(sheet: Sheet) -> Sheet:
    """An occurrence that is marked absent is a zero, even where its count is blank."""
    headers = headers_of(sheet)
    if "occurrencestatus" not in headers:
        return sheet
    absent = Cells.of(sheet.rows, headers["occurrencestatus"]).where(
        lambda t: t.lower() == "absent"
    )
    rows = sheet.rows
    for column in (headers[term] for term in sorted(_COUNTS) if term in headers):
        blank = np.flatnonzero(absent & (rows.codes[:, column] == 0))
        if blank.size and rows.codes[1:, column].any():
            rows = rows.respelling(column, blank, {"": "0"})
    if rows is sheet.rows:
        return sheet
    notice = Notice("Occurrences that are marked absent were read as zeros.", "note")
    return replace(sheet, rows=rows, notices=(*sheet.notices, notice))
