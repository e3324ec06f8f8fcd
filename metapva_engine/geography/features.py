"""What a file's points and polygons say of the sites."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.counts import CountTable
from metapva_engine.geography.charts import wrapped
from metapva_engine.geography.libraries import library
from metapva_engine.geography.places import Positions
from metapva_engine.geography.projections import from_degrees, is_in_degrees, to_degrees
from metapva_engine.geography.vectors import Features
from metapva_engine.importing.site_details import with_details
from metapva_engine.notices import InputError, Notice

NAME_LIKE = re.compile(r"name|nom|_nm|site|label|title", re.IGNORECASE)
LONGEST_NAME = 40


def centres(features: Features) -> Positions:
    shapely = library("shapely")
    shapes = features.shapes
    if is_in_degrees(features.crs):
        # A shape that the date line splits is put together first.
        west, _, east, _ = shapely.bounds(shapes).T
        joined = shapely.transform(shapes, lambda at: np.c_[at[:, 0] % 360, at[:, 1]])
        shapes = np.where(east - west > 180, joined, shapes)
    x, y = shapely.get_coordinates(shapely.centroid(shapes)).T
    x, y = to_degrees(features.crs, x, y) if features.crs else (x, y)
    return Positions(x, y, on_globe=bool(features.crs))


def areas(features: Features) -> Floats:
    """In square kilometres on the ellipsoid, or with no projection in the file's own units."""
    shapely = library("shapely")
    if not features.crs:
        return np.asarray(shapely.area(features.shapes))
    oriented = shapely.orient_polygons(features.shapes)
    in_degrees = shapely.transform(oriented, lambda at: np.c_[to_degrees(features.crs, *at.T)])
    earth = library("pyproj").Geod(ellps="WGS84")
    return np.array([abs(earth.geometry_area_perimeter(each)[0]) / 1e6 for each in in_degrees])


def naming_field(features: Features) -> str:
    """The column that looks most like names, or "" if none does."""

    def merit(title: str) -> tuple[bool, bool, int]:
        texts = features.fields[title]
        wordy = any(letter.isalpha() for letter in "".join(texts[:20]))
        return bool(NAME_LIKE.search(title)), wordy, len(set(texts))

    short = [
        title for title, texts in features.fields.items() if max(map(len, texts)) <= LONGEST_NAME
    ]
    likely = [
        title
        for title in features.fields
        if merit(title)[0] or (title in short and merit(title)[1])
    ]
    return max(likely, key=merit, default="")


def distinct_names(features: Features, field: str, noun: str) -> list[str]:
    """Names that are blank or shared are numbered."""
    given = features.fields.get(field, ("",) * len(features.shapes))
    uses, numbers, names = Counter(given), Counter[str](), []
    for text in given:
        name = text
        while not name or (name in uses and (name != text or uses[text] > 1)):
            numbers[text] += 1
            name = f"{text or noun} {numbers[text]}"
        uses[name] += name != text
        names.append(name)
    return names


def matching_field(features: Features, table: CountTable) -> str:
    """The column that names the most sites. Row numbers can match IDs by chance, so names lead."""
    likely = naming_field(features)

    def merit(title: str) -> tuple[int, bool]:
        return len(set(_sites_of(features.fields[title], table)) - {-1}), title == likely

    return max(features.fields, key=merit, default="")


def placed_sites(
    table: CountTable, features: Features, field: str
) -> tuple[CountTable, int, tuple[Notice, ...]]:
    """The table with the points' positions, and how many sites were given one."""
    sites = _sites_of(features.fields.get(field, ()), table)
    at, found = centres(features), dict[int, set[tuple[float, float]]]()
    for site, x, y in zip(sites, at.x.tolist(), at.y.tolist(), strict=False):
        found.setdefault(site, set()).add((round(x, 7), round(y, 7)))
    found.pop(-1, None)
    if not found:
        raise InputError(
            f"No point has the name of a site, such as “{table.sites[0]}”. Choose the column that "
            "holds the sites' names or IDs, or another use."
        )
    info, single = list(table.site_info), {s: each for s, each in found.items() if len(each) == 1}
    for site, ((x, y),) in single.items():
        degrees = replace(info[site], longitude=x, latitude=y) if at.on_globe else None
        info[site] = degrees or replace(info[site], x=x, y=y)
    absent = [name for site, name in enumerate(table.sites) if site not in found]
    doubled = [table.sites[site] for site in found if site not in single]
    spare = Notice(f"{phrases.counted(sites.count(-1), 'point')} matched no site.", "note")
    notices = (
        *naming("No point has the name of {}.", absent),
        *naming("Points in different places have the name of {}, so none was taken.", doubled),
        *(spare,) * (-1 in sites),
    )
    return with_details(table, info), len(single), notices


def grouped_sites(
    table: CountTable, at: Positions, polygons: Features, field: str
) -> tuple[CountTable, int, tuple[Notice, ...]]:
    """The table with each site in the group of its polygon, and how many sites have one."""
    shapely, rows = library("shapely"), np.flatnonzero(at.known)
    x, y = (
        from_degrees(polygons.crs, at.x[rows], at.y[rows])
        if at.on_globe
        else (at.x[rows], at.y[rows])
    )
    turns = (0, 360) if is_in_degrees(polygons.crs) else (0,)
    x = wrapped(x) if len(turns) > 1 else x
    tree, sizes = shapely.STRtree(polygons.shapes), shapely.area(polygons.shapes)
    pairs = np.hstack([tree.query(shapely.points(x + turn, y), "intersects") for turn in turns])
    given = polygons.fields.get(field, ("",) * len(sizes))
    groups: dict[int, list[str]] = {}
    for site, polygon in pairs.T[np.argsort(sizes[pairs[1]], kind="stable")].tolist():
        groups.setdefault(int(rows[site]), []).append(given[polygon] or f"Area {polygon + 1}")
    if not groups:
        raise InputError("No site lies inside any polygon. Check the projections of both.")
    info = [
        replace(each, group=groups[row][0]) if row in groups else each
        for row, each in enumerate(table.site_info)
    ]
    outside = [name for row, name in enumerate(table.sites) if row not in groups]
    shared = [table.sites[row] for row, names in groups.items() if len(set(names)) > 1]
    notices = (
        *naming("In no polygon or with no position, and so grouped as before: {}.", outside),
        *naming("In several polygons, and put in the smallest: {}.", shared),
    )
    return with_details(table, info), len(groups), notices


def naming(text: str, names: Sequence[str], details: Sequence[str] = ()) -> Iterator[Notice]:
    """A notice with the first few names in place of {}, unless there are none."""
    if names:
        listed = tuple(details) or tuple(names) * (len(names) > 4)
        yield Notice(text.replace("{}", phrases.listing(names, 4)), details=listed)


def _sites_of(texts: Sequence[str], table: CountTable) -> list[int]:
    """The row of the site that each text names or is an ID of, or −1."""
    known: dict[str, set[int]] = {}
    for row, each in enumerate(table.site_info):
        for identifier in each.identifiers:
            known.setdefault(identifier.casefold(), set()).add(row)
    for row, site in enumerate(table.sites):
        known.setdefault(site.casefold(), set()).add(row)
    rows = {key: min(found) for key, found in known.items() if key and len(found) == 1}
    exact = {site: row for row, site in enumerate(table.sites)}
    return [exact.get(text, rows.get(text.casefold(), -1)) for text in texts]
