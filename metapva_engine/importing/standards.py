"""Files in a standard layout, whose columns need no guessing.

Living Planet tables need no rule of their own: their species, places and units are headed plainly.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from metapva_engine.files import read_file
from metapva_engine.importing.frame import Cells, combinations
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.sheet import Sheet
from metapva_engine.importing.values import parse_number
from metapva_engine.notices import Notice

_STOP = re.compile(r"stop\d\d?|count[1-5]0")
_TRIM_CODES = ("999", "9999", "99999")


def headers_of(sheet: Sheet) -> dict[str, int]:
    """The first row's columns, by their names in lower case and without a prefix such as dwc:."""
    names = sheet.rows[0] if sheet.rows else ()
    return {
        re.sub(".*[:/]|[ _]", "", name[:200]).lower(): column for column, name in enumerate(names)
    }


def with_standard_choices(
    sheet: Sheet, path: str, options: ImportOptions, notices: list[Notice]
) -> ImportOptions:
    """What the file's standard says, wherever the user has not chosen."""
    if options.header not in (None, (0, 0), (1, 1)) or options.layout not in (None, "long"):
        return options
    for name, choices in (
        ("Darwin Core", _darwin_core(sheet)),
        ("Breeding Bird Survey", _bird_survey(sheet)),
        ("TRIM", _trim(sheet, path, options)),
    ):
        if choices:
            notices.append(Notice(f"This is a {name} file.", "note"))
            chosen = {*options.site, *(options.count or ()), *options.by, *dict(options.roles)}
            taken = {each.lower() for each in chosen}
            unset = {
                key: value
                for key, value in choices.items()
                if not getattr(options, key)
                and not (key in ("site", "count") and taken & {each.lower() for each in value})
            }
            return replace(options, **unset)
    return options


def is_sample_survey(sheet: Sheet, path: str, options: ImportOptions) -> bool:
    return bool(_bird_survey(sheet) or _trim(sheet, path, options))


def with_species_totals(sheet: Sheet) -> Sheet:
    """The Breeding Bird Survey's file of fifty stops has no column of their sum."""
    headers = headers_of(sheet)
    stops = [column for name, column in headers.items() if _STOP.fullmatch(name)]
    if "aou" not in headers or "speciestotal" in headers or len(stops) not in (5, 50):
        return sheet
    totals = sum(Cells.of(sheet.rows[1:], column).convert(parse_number) for column in stops)
    texts = [f"{total:.15g}" if total >= 0 else "" for total in np.asarray(totals).tolist()]
    notice = Notice("The stops of each route were added up, as “SpeciesTotal”.", "note")
    return sheet.with_column(["SpeciesTotal", *texts], notice)


def _darwin_core(sheet: Sheet) -> dict[str, Any]:
    headers = headers_of(sheet)

    def filled(*terms: str) -> dict[str, int]:
        rows = {
            t: np.count_nonzero(sheet.rows.codes[1:, headers[t]]) for t in terms if t in headers
        }
        return {sheet.rows[0][headers[term]]: int(n) for term, n in rows.items() if n}

    def fullest(*terms: str) -> tuple[str, ...]:
        rows = filled(*terms)
        return (max(rows, key=rows.__getitem__),) if rows else ()

    count = fullest("individualcount", "organismquantity")
    if not count or not {"eventid", "occurrenceid", "eventdate", "scientificname"} & set(headers):
        return {}
    site = fullest("locality", "locationid", "verbatimlocality", "island", "waterbody")
    named = fullest("locationid")
    if site and named and site != named:
        # A locality may be shared by several stations.
        sizes = [len(Cells.of(sheet.rows, sheet.rows[0].index(n)).texts) for n in site + named]
        site = named if sizes[1] > sizes[0] else site
    choices = {"header": (1, 1), "count": count, "layout": "long"}
    if not site and not any(name in headers for name in ("site", "station", "colony", "location")):
        site = fullest("parenteventid") or tuple(filled("decimallatitude", "decimallongitude"))
    year = fullest("eventdate", "year")
    return {**choices, "site": site, "year": year[0] if year else None}


def _bird_survey(sheet: Sheet) -> dict[str, Any]:
    headers = headers_of(sheet)
    if not {"aou", "route", "year", "speciestotal"} <= set(headers):
        return {}
    # Routes are numbered afresh in each state.
    regions = [headers[name] for name in ("countrynum", "statenum") if name in headers]
    regions = [column for column in regions if len(Cells.of(sheet.rows[1:], column).texts) > 1]
    names = sheet.rows[0]
    return {
        "header": (1, 1),
        "year": names[headers["year"]],
        "site": tuple(names[column] for column in (*regions, headers["route"])),
        "count": (names[headers["speciestotal"]],),
        "absent": "zero",
    }


def _trim(sheet: Sheet, path: str, options: ImportOptions) -> dict[str, Any]:
    """Site, time, count, perhaps a weight, and then categories, with no header."""
    if sheet.width < 3 or len(sheet.rows) < 4 or not all(map(str.isdecimal, sheet.rows[0][:2])):
        return {}
    site, time, count = (Cells.of(sheet.rows, column) for column in range(3))
    times = time.convert(parse_number)
    whole = all(text.isdecimal() for text in site.texts + time.texts)
    rows = len(times)
    if not whole or combinations(site.codes, time.codes) < rows or 2 * len(site.texts) > rows:
        return {}
    if np.ptp(times) >= 2 * len(time.texts) or (np.diff(site.codes) < 0).any():
        return {}
    if all(1500 < float(text) < 2200 for text in site.texts):
        return {}
    said = _trim_commands(path)
    weighted = sheet.width > 3 and _are_weights(Cells.of(sheet.rows, 3), said.get("weight"))
    if not (said or weighted or times.min() == 1):
        return {}
    codes = [said["missing"]] if "missing" in said else _towering_codes(count)
    choices = {"header": (0, 0), "site": ("A",), "year": "B", "count": ("C",)}
    roles = (("D", "weight"),) * (weighted and said.get("weighting") != "off")
    return {**choices, "roles": roles, "missing": () if options.keep_nines else tuple(codes)}


def _trim_commands(path: str) -> dict[str, str]:
    """From the command file beside the data, if there is one."""
    beside = Path(path).with_suffix(".tcf") if path else None
    if beside is None or not beside.is_file():
        return {}
    text = read_file(beside, most_megabytes=1).decode("latin-1").lower()
    return dict(re.findall(r"^\s*(missing|weight|weighting)[ \t]+(\S+)", text, re.MULTILINE))


def _are_weights(cells: Cells, said: str | None) -> bool:
    """Categories are numbered 1, 2, 3, and weights are any other positive numbers."""
    if said:
        return said == "present"
    values = np.unique(cells.convert(parse_number))
    return bool((values > 0).all() and (values != np.arange(1, len(values) + 1)).any())


def _towering_codes(count: Cells) -> list[str]:
    values = count.convert(lambda text: None if text in _TRIM_CODES else parse_number(text))
    largest = np.nanmax(values, initial=0)
    return [code for code in _TRIM_CODES if code in count.texts and int(code) > 2 * largest]
