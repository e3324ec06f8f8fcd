"""Distances by water."""

import numpy as np
import pytest
import shapely

from metapva_engine.geography.features import centres
from metapva_engine.geography.models import routes_by_distance
from metapva_engine.geography.rivers import snap_to_rivers
from metapva_engine.geography.vectors import Features, read_features
from tests.gis_files import gis_file

INF = np.inf


def snapped(lines, sites, gap=0.1):
    """All in kilometres."""
    shapes = np.array([shapely.LineString(1000 * np.array(each)) for each in lines])
    outlines = Features(name="", kind="lines", shapes=shapes).outlines()
    x, y = 1000 * np.array(sites, dtype=float).T
    return snap_to_rivers(outlines, x, y, on_globe=False, furthest=0.5, widest_gap=gap)


def test_a_fork_a_gap_another_river_and_a_site_on_dry_land():
    stem, touching, short = [(0, 0), (10, 0)], [(4, 3), (4, 0)], [(8, 0.05), (8, 2)]
    sites = [(1, 0.2), (4, 2), (8, 1), (1, 0), (5, 9), (5, 5)]
    found = snapped([stem, touching, short, [(0, 9), (9, 9)]], sites)
    np.testing.assert_allclose(found.distances[0], [0, 5, 8, 0, INF, INF], atol=1e-9)
    assert found.distances[1, 2] == pytest.approx(7)
    assert found.parts.tolist() == [1, 1, 1, 1, 2, 0]
    assert (found.y[0], found.y[5], found.gaps.max()) == (0, 5000, pytest.approx(0.05))
    assert snapped([stem, short], sites[:3], gap=0.01).distances[0, 2] == INF


def test_a_near_miss_is_no_short_cut_and_the_shorter_channel_counts():
    horseshoe = [(0, 0), (5, 0), (5, 0.05), (0, 0.05)]
    assert snapped([horseshoe], [(0, 0), (0, 0.05)]).distances[0, 1] == pytest.approx(10.05)
    braid = [[(0, 0), (1, 0)], [(1, 0), (3, 0)], [(1, 0), (2, 5), (3, 0)], [(3, 0), (4, 0)]]
    assert snapped(braid, [(0, 0), (4, 0)]).distances[0, 1] == pytest.approx(4)


def test_dispersers_follow_the_distances_or_stay_at_home():
    apart = np.array([[0, 1, 3, INF], [1, 0, 2, INF], [3, 2, 0, INF], [INF, INF, INF, 0]])
    routes, weights = routes_by_distance(apart, 2), np.exp([-0.5, -1.5])
    np.testing.assert_allclose(routes[0], [0, *weights / weights.sum(), 0])
    assert routes[3].tolist() == [0, 0, 0, 1]


@pytest.mark.parametrize("suffix", ["gpkg", "kml"])
def test_the_middle_fork_agrees_with_the_distances_that_came_with_it(suffix):
    (sites,), (edges,) = (
        read_features(gis_file(f"middlefork_{n}")) for n in ("sites.gpkg", f"edges.{suffix}")
    )
    at = centres(sites)
    found = snap_to_rivers(
        edges.outlines(), at.x, at.y, on_globe=True, furthest=0.5, widest_gap=0.1
    )
    network, upstream = (np.array(sites.fields[name], dtype=float) for name in ("netID", "upDist"))
    assert np.array_equal(np.isfinite(found.distances), network[:, None] == network)
    # Along one stream, the distance is the difference of those from the mouth. They were measured
    # on an equal-area map, whose scale here is up to 1% out.
    for stream in ("Marsh", "Knapp", "Cape Horn"):
        rows = np.flatnonzero(np.array(sites.fields["STREAMNAME"]) == stream)
        expected = abs(upstream[rows, None] - upstream[rows]) / 1000
        assert len(rows) > 2
        np.testing.assert_allclose(
            found.distances[np.ix_(rows, rows)], expected, rtol=0.01, atol=1e-3
        )
