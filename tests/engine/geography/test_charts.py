"""The projections against PROJ, and the base map against known places."""

import numpy as np
import pyproj
import pytest

from metapva_engine.geography.base_map import is_near_land
from metapva_engine.geography.charts import Chart, wrapped
from metapva_engine.geography.slips import all_look_swapped, strays


@pytest.mark.parametrize(
    "chart", [Chart(-123, 49), Chart(180, -17), Chart(0, -90), Chart(20, 0, True)]
)
def test_charts_agree_with_proj_both_ways(chart):
    rng = np.random.default_rng(1)
    east, north = rng.uniform(-180, 180, 500), rng.uniform(-85, 85, 500)
    name = "kav7" if chart.is_world else "aeqd"
    peer = pyproj.Proj(proj=name, lon_0=chart.longitude, lat_0=chart.latitude, R=6371)
    x, y = chart.to_map(east, north)
    np.testing.assert_allclose((x, y), peer(east, north), atol=1e-6)
    back_east, back_north = chart.to_globe(x, y)
    np.testing.assert_allclose((wrapped(back_east), back_north), (east, north), atol=1e-7)


@pytest.mark.parametrize(
    ("east", "north", "chart"),
    [
        ([178, -178], [-16, -18], Chart(180, -17)),
        ([182, 178], [-16, -18], Chart(180, -17)),
        ([166, -64, 77, -130], [-77, -65, -68, -70], Chart(0, -90)),
        ([-64, -60], [-65, -63], Chart(-62, -64)),
    ],
)
def test_a_chart_is_centred_among_its_places(east, north, chart):
    found = Chart.around(np.array(east, float), np.array(north, float))
    assert (found.longitude % 360, found.latitude) == (chart.longitude % 360, chart.latitude)


def test_places_all_over_the_world_get_a_map_of_the_world():
    assert Chart.around(np.array([-120.0, 10, 150]), np.array([45.0, 50, -30])).is_world


def test_land_is_told_from_the_open_sea():
    kansas, alice_springs, palmer_station = (-98, 38.5), (133.9, -23.7), (-64.05, -64.77)
    assert all(is_near_land(*each) for each in (kansas, alice_springs, palmer_station))
    assert not any(is_near_land(*each) for each in ((-40, 35), (-140, 0), (80, -30), (45, -75)))


def test_swapped_coordinates_are_noticed_and_sound_ones_left_alone():
    vermont = np.array([-72.9, -72.1, -73.0]), np.array([44.1, 44.6, 43.2])
    open_sea = np.array([-40.0, -41]), np.array([-35.0, -36])
    assert all_look_swapped(*vermont[::-1])
    assert not all_look_swapped(*vermont)
    assert not all_look_swapped(*open_sea)


def test_a_stray_is_named_only_if_a_slip_explains_it():
    east = np.array([10.1, 10.5, 11, 10.8, 10.2, 10.3, 10.9, 10.4, 10.6, 50.3, -10.4, 30])
    north = np.array([50.0, 50.5, 51, 50.2, 50.9, 50.1, 50.6, 50.4, 50.7, 10.6, 50.4, 20])
    found = [(slip.cure, np.flatnonzero(rows).tolist()) for slip, rows in strays(east, north)]
    assert found == [("Swap them", [9]), ("Change the sign", [10])]
