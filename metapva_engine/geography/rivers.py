"""Distances along a network of river lines."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.geography.charts import Chart
from metapva_engine.geography.libraries import library
from metapva_engine.geography.outlines import Outlines
from metapva_engine.progress import report_progress

# Points of two lines within this many kilometres are one point.
SAME_POINT = 1e-5
ORIGINS_AT_ONCE = 25


@dataclass(frozen=True, eq=False)
class Snapped:
    """Sites at the nearest point of a line, `offsets` away. All distances are in kilometres.

    `distances` is infinite between sites that the water does not join, and for those not `near`.
    `gaps` has the width of each break in the lines that was closed.
    """

    x: Floats
    y: Floats
    offsets: Floats
    near: Flags
    distances: Floats
    gaps: Floats

    @property
    def parts(self) -> Integers:
        """The part of the network that each site is on, from 1 for that with most sites, or 0."""
        firsts = np.isfinite(self.distances).argmax(axis=1)
        _, part, sizes = np.unique(firsts[self.near], return_inverse=True, return_counts=True)
        parts = np.zeros(len(firsts), dtype=np.int64)
        parts[self.near] = 1 + np.argsort(np.argsort(-sizes, kind="stable"))[part]
        return parts


def snap_to_rivers(
    lines: Outlines, x: Floats, y: Floats, *, on_globe: bool, furthest: float, widest_gap: float
) -> Snapped:
    """Positions are in degrees, or else in metres. Lines join where they share a point.

    A loose end also joins another part of the network within `widest_gap`. It never joins its
    own part, which would be a short cut over land.
    """
    chart = Chart.around(lines.x, lines.y) if on_globe else None
    network = _Network(lines, chart)
    points = np.column_stack(chart.to_map(x, y) if chart else (x / 1000, y / 1000))
    segments = network.tree.nearest(library("shapely").points(points))
    places, along = network.nearest_on(segments, points)
    offsets = np.hypot(*(places - points).T)
    near = offsets <= furthest
    nodes = network.add_stations(segments, along)
    gaps = network.close_gaps(widest_gap)
    distances = np.where(np.outer(near, near), network.distances(nodes), np.inf)
    np.fill_diagonal(distances, 0)
    east, north = chart.to_globe(*places.T) if chart else 1000 * places.T
    return Snapped(
        np.where(near, east, x), np.where(near, north, y), offsets, near, distances, gaps
    )


class _Network:
    """A graph whose nodes are stations on the lines: ends, junctions and sites."""

    def __init__(self, lines: Outlines, chart: Chart | None) -> None:
        shapely, part = library("shapely"), lines.part_of_point
        flat = chart.to_map(lines.x, lines.y) if chart else (lines.x / 1000, lines.y / 1000)
        self._points = points = np.column_stack(flat)
        # Each segment is known by the first of its two points.
        self._firsts = np.flatnonzero(part[1:] == part[:-1])
        pairs = np.stack([points[self._firsts], points[self._firsts + 1]], axis=1)
        self.tree = shapely.STRtree(shapely.linestrings(pairs))
        self._part, self._along = part, np.r_[0, np.cumsum(_step_lengths(lines, chart))]
        cells = np.round(points / SAME_POINT) @ [1, 1j]
        _, node, uses = np.unique(cells, return_inverse=True, return_counts=True)
        is_end = np.zeros(len(points), dtype=bool)
        is_end[np.r_[lines.starts, lines.starts + lines.counts - 1]] = True
        stations = np.flatnonzero(is_end | (uses[node] > 1))
        self._ends = np.flatnonzero(is_end)
        ids, numbers = np.unique(node[stations], return_inverse=True)
        self._node_of_point = np.full(len(points), -1)
        self._node_of_point[stations], self._count = numbers, len(ids)
        self._stations = [(part[stations], self._along[stations], numbers)]
        self._bridges: list[tuple[int, int, float]] = []

    def nearest_on(self, segments: Integers, points: Floats) -> tuple[Floats, Floats]:
        """The nearest place on each segment, and how far along the lines that is."""
        first = self._firsts[segments]
        start, step = self._points[first], self._points[first + 1] - self._points[first]
        share = ((points - start) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-300)
        share = np.clip(share, 0, 1)
        along = self._along[first] + share * (self._along[first + 1] - self._along[first])
        return start + share[:, None] * step, along

    def add_stations(self, segments: Integers, along: Floats) -> Integers:
        nodes = self._count + np.arange(len(segments))
        self._count += len(segments)
        self._stations.append((self._part[self._firsts[segments]], along, nodes))
        return nodes

    def close_gaps(self, widest: float) -> Floats:
        """The narrowest first, and only between parts that are still apart."""
        from scipy.sparse.csgraph import connected_components

        component = connected_components(self._graph(), directed=False)[1]
        of_line = component[self._node_of_point[self._ends]][
            np.unique(self._part[self._ends], return_index=True)[1]
        ]
        tips = library("shapely").points(self._points[self._ends])
        found, segments = self.tree.query(tips, "dwithin", max(widest, SAME_POINT))
        ends = self._ends[found]
        pairs = np.column_stack(
            [of_line[self._part[ends]], of_line[self._part[self._firsts[segments]]]]
        )
        apart = pairs[:, 0] != pairs[:, 1]
        ends, segments, pairs = ends[apart], segments[apart], pairs[apart]
        places, along = self.nearest_on(segments, self._points[ends])
        widths = np.hypot(*(places - self._points[ends]).T)
        chosen = _spanning(pairs, widths)
        nodes = self.add_stations(segments[chosen], along[chosen])
        self._bridges += zip(self._node_of_point[ends[chosen]], nodes, widths[chosen], strict=True)
        return np.asarray(widths[chosen])

    def distances(self, nodes: Integers) -> Floats:
        from scipy.sparse.csgraph import dijkstra

        graph, rows = self._graph(), []
        for first in range(0, len(nodes), ORIGINS_AT_ONCE):
            report_progress(first / len(nodes))
            origins = nodes[first : first + ORIGINS_AT_ONCE]
            rows.append(dijkstra(graph, directed=False, indices=origins)[:, nodes])
        return np.concatenate(rows)

    def _graph(self) -> Any:
        from scipy.sparse import csr_matrix

        part, along, node = map(np.concatenate, zip(*self._stations, strict=True))
        order = np.lexsort((along, part))
        part, along, node = part[order], along[order], node[order]
        links = np.column_stack([node[:-1], node[1:], np.diff(along)])[part[1:] == part[:-1]]
        links = np.concatenate([links, np.reshape(self._bridges, (-1, 3))])
        # Of two channels between the same nodes the shorter counts, and a zero would be no link.
        links = links[np.argsort(links[:, 2])]
        links = links[np.unique(links[:, 0] * self._count + links[:, 1], return_index=True)[1]]
        ends = tuple(links[:, :2].T.astype(np.int32))
        return csr_matrix((np.maximum(links[:, 2], 1e-12), ends), (self._count, self._count))


def _step_lengths(lines: Outlines, chart: Chart | None) -> Floats:
    """From each point to the next; on the globe, over the WGS 84 ellipsoid."""
    if chart is None:
        metres = np.hypot(np.diff(lines.x), np.diff(lines.y))
    else:
        metres = library("pyproj").Geod(ellps="WGS84").line_lengths(lines.x, lines.y)
    return np.where(np.diff(lines.part_of_point) == 0, np.asarray(metres) / 1000, 0)


def _spanning(pairs: Integers, widths: Floats) -> Integers:
    """The narrowest links that join the parts without making a loop, by Kruskal's algorithm."""
    leaders: dict[int, int] = {}

    def leader(part: int) -> int:
        while (above := leaders.get(part, part)) != part:
            leaders[part] = part = leaders.get(above, above)
        return part

    chosen = []
    for link in np.argsort(widths, kind="stable").tolist():
        one, other = map(leader, pairs[link].tolist())
        if one != other:
            leaders[one] = other
            chosen.append(link)
    return np.array(chosen, dtype=np.int64)
