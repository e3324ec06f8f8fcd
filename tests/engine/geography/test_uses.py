"""What a GIS file does to a project."""

import json

import numpy as np
import pytest
import shapely

from metapva_engine.analyses.maps.choices import LayerChoices
from metapva_engine.analyses.maps.proposal import propose, read_map_file
from metapva_engine.analyses.maps.site_map import map_sites
from metapva_engine.analyses.model.from_data import model_from_data
from metapva_engine.data.counts import CountTable, SiteInfo
from metapva_engine.geography.layers import Geography
from metapva_engine.importing import read_counts
from metapva_engine.notices import InputError
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project
from metapva_engine.project.storage import load_project, save_project
from tests.gis_files import UTM, write_raster, write_shapes

NORTH = [50.0, 50.1, 50.3]


def counted(*info):
    steps = np.random.default_rng(1).normal(-0.03, 0.1, (3, 15))
    return Project(
        counts=CountTable(("A", "B", "C"), 2000, 500 * np.exp(steps.cumsum(1)), info=info)
    )


def placed():
    return counted(*(SiteInfo(longitude=10.0, latitude=north) for north in NORTH))


def proposed(project, path, **choices):
    return propose(project, read_map_file(path).source, LayerChoices(**choices))


def said(proposal):
    return " ".join(each.text for each in (*proposal.doubts, *proposal.outcome.notices))


def test_points_place_the_sites_that_they_name(tmp_path):
    points = shapely.points([(10, 50), (11, 51), (12, 52), (13, 53)])
    path = write_shapes(tmp_path / "a.gpkg", points, Name=list("wxyz"), code=["b", "C", "C", "Z"])
    proposal = proposed(counted(), path)
    info = proposal.applied(counted()).counts.site_info
    assert [each.latitude for each in info] == [None, 50, None]
    assert "No point has the name of A. Points in different places have the name of C" in said(
        proposal
    )


def test_polygons_in_another_projection_group_the_sites(tmp_path):
    wide, small = shapely.box(5e5, 55e5, 6e5, 5_560_000), shapely.box(5e5, 55e5, 6e5, 5_545_000)
    path = write_shapes(tmp_path / "a.shp", [wide, small], "EPSG:32632", name=["Wide", "Small"])
    proposal = proposed(placed(), path)
    assert [each.group for each in proposal.applied(placed()).counts.site_info] == [
        "Small",
        "Wide",
        "",
    ]
    assert "grouped as before: C. In several polygons, and put in the smallest: A." in said(
        proposal
    )


def test_polygons_become_patches_whose_capacity_follows_their_area(tmp_path):
    holed = shapely.box(5e5, 0, 502_000, 2000).difference(shapely.box(500_500, 500, 501_500, 1500))
    shapes = [holed, shapely.box(510_000, 0, 511_000, 1000)]
    path = write_shapes(tmp_path / "a.gpkg", shapes, UTM, name=["Fen", "Fen"])
    model = proposed(Project(), path, capacity=20).applied(Project()).model
    assert (model.patches.names, model.crowding.kind) == (("Fen 1", "Fen 2"), "ceiling")
    assert model.crowding.capacity * model.patches.habitat == pytest.approx([60, 20], rel=1e-3)


def test_a_swapped_file_is_put_right_and_false_degrees_are_questioned(tmp_path):
    path = write_shapes(tmp_path / "a.geojson", [shapely.Point(49, -123)])
    proposal = proposed(Project(), path)
    assert "were swapped" in said(proposal)
    assert proposal.landing == "It lands at 49°N 123°W"
    path = write_shapes(tmp_path / "b.geojson", [shapely.Point(5e5, 54e5)])
    assert "Which projection" in said(proposed(Project(), path))
    assert "km from the nearest site" in said(proposed(placed(), path, crs=UTM))


def test_counted_sites_become_a_river_model_that_keeps_their_numbers(tmp_path):
    detour = shapely.LineString([(10, 49.9), (10, 50.1), (11, 50.2), (10, 50.3)])
    path = write_shapes(tmp_path / "a.gpkg", [detour])
    model = proposed(placed(), path, use="rivers", reach=50).applied(placed()).model
    # From B it is 11 km down to A, and twice 72 km round to C.
    to_a, _, to_c = model.dispersal.matrix[1]
    assert 50 * np.log(to_a / to_c) == pytest.approx(2 * 72.3 - 11.1, abs=0.5)
    assert model.patches.size == pytest.approx(model_from_data(placed()).model.patches.size)


def test_projected_sites_are_mapped_and_modelled_on_the_globe():
    flat = counted(*(SiteInfo(x=5e5, y=54e5 + step) for step in (0, 1000, 2000)))
    assert not final_result(map_sites(flat)).places.positions.on_globe
    project = flat.updated(Geography(site_crs=UTM))
    assert final_result(map_sites(project)).places.positions.x == pytest.approx([-123] * 3)
    model = model_from_data(project).model
    assert (model.landscape, model.patches.y[0]) == ("globe", pytest.approx(48.753, abs=1e-3))


def test_swapped_sites_are_offered_a_cure():
    project = counted(*(SiteInfo(longitude=44.0 + step, latitude=-72.5) for step in (0, 0.2, 0.4)))
    (notice,) = final_result(map_sites(project)).summary.notices
    cured = project.updated(notice.remedies[0].settings)
    assert (cured.counts.site_info[0].latitude, cured.counts.site_info[0].longitude) == (44, -72.5)
    assert not final_result(map_sites(cured)).summary.notices


def test_a_project_keeps_its_layers_and_names_a_damaged_one(tmp_path):
    raster = write_raster(tmp_path / "habitat.tif", np.eye(3))
    lines = write_shapes(tmp_path / "river.gpkg", [shapely.LineString([(10, 50), (11, 51)])])
    project = proposed(Project(), raster, use="grid").applied(Project())
    project = proposed(project, lines).applied(project)
    save_project(project, saved := tmp_path / "a.metapva")
    assert load_project(saved) == project
    assert [each.name for each in project.geography.layers] == ["habitat", "river"]
    content = json.loads(saved.read_bytes())
    content["project"]["geography"]["layers"][0]["picture"]["packed"] = "AAAA"
    saved.write_text(json.dumps(content))
    with pytest.raises(InputError, match=r"layers\[0\].picture"):
        load_project(saved)


@pytest.mark.parametrize(
    ("headers", "cells", "expected", "said"),
    [
        ("Lat,Long", "-123.1,49.2", SiteInfo(latitude=49.2, longitude=-123.1), "are swapped"),
        ("Lat,Long", "5400000,500000", SiteInfo(x=5e5, y=54e5), "too large for degrees"),
        ("UTM_E,UTM_N", "500000,5400000", SiteInfo(x=5e5, y=54e5), "x coordinate from “UTM_E”"),
    ],
)
def test_a_table_keeps_coordinates_that_are_oddly_headed(tmp_path, headers, cells, expected, said):
    rows = [f"{site},{year},{year % 7},{cells}" for site in "AB" for year in range(2000, 2006)]
    (path := tmp_path / "a.csv").write_text("\n".join([f"Site,Year,Count,{headers}", *rows]))
    imported = read_counts(path)
    assert imported.table.site_info[0] == expected
    assert any(said in each.text for each in imported.source.notices)
