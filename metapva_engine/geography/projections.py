"""The projections that users' files are in. Each is held as text that pyproj reads."""

import re
from functools import cache, lru_cache
from typing import Any

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.geography.charts import middle_longitude, place_text, wrapped
from metapva_engine.geography.libraries import library
from metapva_engine.notices import InputError, Notice

DEGREES = "EPSG:4326"
MOST_MATCHES = 60
USUAL_DATUMS = ("WGS 84", "NAD83", "ETRS89", "GDA94", "NAD27")
# Data often spill a few degrees over the edge of a zone.
SPILL_DEGREES = 6


def known_crs(text: str | None) -> str:
    """What a file says of its projection, or "" if that does not tie it to the Earth."""
    try:
        return text if text and not crs_name(text).lower().startswith("undefined") else ""
    except UnknownProjectionError:
        return ""


class UnknownProjectionError(InputError):
    """The text names no projection."""


def crs_name(crs: str) -> str:
    name = str(_parsed(crs).name).replace("_", " ")
    return "a projection of its own" if name.lower() in ("unknown", "unnamed") else name


def is_in_degrees(crs: str) -> bool:
    return bool(crs and _parsed(crs).is_geographic)


def could_be_degrees(x: Floats, y: Floats) -> bool:
    # The edges of a raster of the world can overshoot by half a cell.
    return bool(x.min() >= -181 and x.max() <= 361 and abs(y).max() <= 91)


def to_degrees(crs: str, x: Floats, y: Floats, *, strict: bool = True) -> tuple[Floats, Floats]:
    """Longitudes and latitudes. What is not on Earth is refused, or NaN unless `strict`."""
    east, north = map(np.asarray, _transformer(crs, DEGREES).transform(x, y))
    sound = np.isfinite(east) & (abs(east) <= 361) & (abs(north) <= 90)
    if not (sound.all() if strict else sound.any()):
        first = np.flatnonzero(~sound)[0]
        raise InputError(
            f"In {crs_name(crs)}, the position {x.flat[first]:,.10g}, {y.flat[first]:,.10g} is "
            "not on Earth. Choose another projection."
        )
    return wrapped(np.where(sound, east, np.nan)), np.where(sound, north, np.nan)


def from_degrees(crs: str, longitudes: Floats, latitudes: Floats) -> tuple[Floats, Floats]:
    x, y = _transformer(DEGREES, crs).transform(longitudes, latitudes)
    return np.asarray(x), np.asarray(y)


def misplaced_notices(crs: str, longitudes: Floats, latitudes: Floats) -> tuple[Notice, ...]:
    """A projection is made for one part of the world, and data elsewhere are probably not in it."""
    area = _parsed(crs).area_of_use
    east, north = middle_longitude(longitudes), float(np.median(latitudes))
    if area is None:
        return ()
    width = (area.east - area.west) % 360 or 360
    spill = SPILL_DEGREES / max(np.cos(np.radians(north)), 0.05)
    is_across = (east - area.west + spill) % 360 <= width + 2 * spill
    if is_across and area.south - SPILL_DEGREES <= north <= area.north + SPILL_DEGREES:
        return ()
    text = (
        f"It lands at {place_text(east, north)}, outside the area that {crs_name(crs)} is made "
        "for. Check the projection."
    )
    return (Notice(text),)


def find_projections(words: str) -> dict[str, str]:
    """Projections with all these words in their code, name or area, the likeliest first."""
    if words.lstrip().startswith("+") or "[" in words:
        return {words: crs_name(words)} if known_crs(words) else {}
    wanted = [re.compile(rf"\b{word}" + r"(?!\d)" * word.isdigit()) for word in _words(words)]

    def has_all(text: str) -> bool:
        return all(each.search(text) for each in wanted)

    found = [entry for entry in _catalogue() if wanted and has_all(f"{entry[2]} {entry[3]}")]
    found.sort(key=lambda entry: (not has_all(entry[2]), _rarity(entry[1])))
    return {code: f"{name} ({code})" for code, name, *_ in found[:MOST_MATCHES]}


def _rarity(name: str) -> int:
    datum = name.partition(" / ")[0]
    return USUAL_DATUMS.index(datum) if datum in USUAL_DATUMS else len(USUAL_DATUMS)


def _words(text: str) -> list[str]:
    """So that WGS84 finds WGS 84, and 10 N finds 10N."""
    return re.findall(r"\d+|[^\W\d_]+", text.casefold())


@cache
def _catalogue() -> list[tuple[str, str, str, str]]:
    """Each projection's code and name, then those and its area as plain words."""
    kinds = ["PROJECTED_CRS", "GEOGRAPHIC_2D_CRS"]
    entries = []
    for authority in ("EPSG", "ESRI"):
        for each in library("pyproj").database.query_crs_info(authority, kinds):
            code, area = f"{authority}:{each.code}", each.area_of_use and each.area_of_use.name
            plain = (" ".join(_words(text or "")) for text in (f"{code} {each.name}", area))
            entries.append((code, each.name, next(plain), next(plain)))
    return entries


@lru_cache(maxsize=16)
def _parsed(crs: str) -> Any:
    pyproj = library("pyproj")
    try:
        parsed = pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        parsed = None
    if parsed is None or not (parsed.is_projected or parsed.is_geographic):
        raise UnknownProjectionError(
            f"“{crs:.60}” is not a known projection. Give its EPSG code, such as EPSG:32610."
        )
    return parsed


@lru_cache(maxsize=16)
def _transformer(source: str, target: str) -> Any:
    pyproj = library("pyproj")
    try:
        return pyproj.Transformer.from_crs(_parsed(source), _parsed(target), always_xy=True)
    except pyproj.exceptions.ProjError as error:
        name = crs_name(target if source == DEGREES else source)
        raise InputError(
            f"{name} gives no latitudes on Earth. Choose another projection."
        ) from error
