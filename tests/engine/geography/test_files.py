"""Reading and writing GIS files."""

import json
import subprocess
import sys
import zipfile
from unittest.mock import patch

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely

from metapva_engine.analyses.maps.proposal import read_map_file
from metapva_engine.findings import Column, Table
from metapva_engine.geography.export import gis_bytes
from metapva_engine.geography.places import Positions
from metapva_engine.geography.projections import find_projections, to_degrees
from metapva_engine.geography.rasters import read_raster
from metapva_engine.geography.vectors import read_features
from metapva_engine.notices import InputError
from tests.gis_files import UTM, gis_expected, gis_file, write_raster, write_shapes


@pytest.mark.parametrize(
    "name", ["frog_habitat_001.asc", "frog_habitat_001.tif", "salt_spring_features.tif"]
)
def test_real_rasters_read_as_gdal_reads_them(name):
    raster, expected = read_raster(gis_file(name)), gis_expected(name)
    values = raster.values[~np.isnan(raster.values)].astype(float)
    assert (list(raster.values.shape), len(raster.bands)) == (expected["shape"], expected["bands"])
    assert (len(values), values.max()) == (expected["valid_cells"], expected["max"])
    assert values.sum() == pytest.approx(expected["sum"], rel=1e-6)
    assert (list(raster.transform), raster.crs) == (expected["transform"], expected["crs"] or "")
    if raster.crs:
        middle = to_degrees(
            raster.crs, *(each.mean(keepdims=True) for each in raster.coordinates())
        )
        assert np.ravel(middle) == pytest.approx(expected["centre_lon_lat"], abs=1e-6)


@pytest.mark.parametrize(
    "name", ["Gulk_UTM5.shp", "middlefork_edges.gpkg", "middlefork_sites.gpkg"]
)
def test_real_shapes_read_as_gdal_reads_them(name):
    (features,), expected = read_features(gis_file(name)), gis_expected(name)
    outlines = features.outlines()
    counts = len(features.shapes), len(outlines.lengths), len(outlines.x)
    assert counts == (expected["features"], expected["parts"], expected["vertices"])
    assert shapely.length(features.shapes).sum() == pytest.approx(expected["length_map_units"])
    assert [outlines.x[0], outlines.y[0]] == pytest.approx(expected["first_lon_lat"], abs=1e-6)
    assert list(features.fields) == expected["fields"]


@pytest.mark.parametrize("suffix", ["geojson", "kml"])
def test_one_river_is_the_same_in_each_format(suffix):
    ours, peer = (read_features(gis_file(f"middlefork_edges.{s}"))[0] for s in (suffix, "gpkg"))
    ours, peer = ours.outlines(), peer.outlines()
    np.testing.assert_allclose((ours.x, ours.y), (peer.x, peer.y), atol=2e-5)


def test_a_shapefile_is_read_zipped_in_capitals_and_says_what_it_lacks(tmp_path):
    path = write_shapes(tmp_path / "a.shp", [shapely.Point(5e5, 54e5)], UTM, name=["Río"])
    with zipfile.ZipFile(tmp_path / "odd!.zip", "w") as archive:
        for part in tmp_path.glob("a.*"):
            archive.write(part, f"inner/{part.name.upper()}")
    (zipped,) = read_features(tmp_path / "odd!.zip")
    assert (zipped.fields, zipped.outlines().x[0]) == ({"name": ("Río",)}, pytest.approx(-123))
    path.with_suffix(".prj").unlink()
    assert read_features(path)[0].crs == ""
    path.with_suffix(".shx").unlink()
    with pytest.raises(InputError, match=r"a\.shx” is missing"):
        read_features(path)


def test_mixed_shapes_are_offered_apart_and_blank_rows_are_counted(tmp_path):
    point = {"type": "Point", "coordinates": [1, 2]}
    line = {"type": "LineString", "coordinates": [[179, 2], [-179, 4]]}
    shapes = [point, None, {"type": "GeometryCollection", "geometries": [point, line]}]
    rows = [
        {"type": "Feature", "geometry": s, "properties": {"n": f"<{n}>"}}
        for n, s in enumerate(shapes)
    ]
    (path := tmp_path / "a.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": rows})
    )
    points, lines = read_features(path)
    assert (points.fields["n"], lines.fields["n"]) == (("<0>", "<2>"), ("<2>",))
    assert "1 row has no shape" in points.notices[0].text
    assert lines.outlines().x.tolist() == [179, 181]


@pytest.mark.parametrize(
    "suffix", ["shp", "zip", "gpkg", "geojson", "kml", "kmz", "tif", "asc", "dxf"]
)
@pytest.mark.parametrize(
    "content", [b"", b"II*\0 ncols", b"SQLite format 3\0...", b'{"features": 3}', None]
)
def test_a_broken_or_missing_file_is_refused_by_name(tmp_path, suffix, content):
    if content is not None:
        (tmp_path / f"broken.{suffix}").write_bytes(content)
    with pytest.raises(InputError, match="broken"):
        read_map_file(tmp_path / f"broken.{suffix}")


def test_a_raster_past_the_limit_is_refused_before_it_is_read(tmp_path):
    (path := tmp_path / "vast.asc").write_text(
        "ncols 8000\nnrows 8000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n"
    )
    with pytest.raises(InputError, match="8,000 × 8,000 cells, and the limit is 50,000,000"):
        read_raster(path)


def test_blanks_masks_and_scales_are_heeded(tmp_path):
    path = write_raster(tmp_path / "a.tif", np.array([[255, 10], [20, 30]], np.uint8), nodata=255)
    with rasterio.open(path, "r+") as file:
        file.scales = (0.5,)
        file.write_mask(np.array([[True, True], [True, False]]))
    np.testing.assert_array_equal(read_raster(path).values, [[np.nan, 5], [10, np.nan]])


@pytest.mark.parametrize(
    ("words", "first"),
    [
        ("utm 10n", UTM),
        ("BC albers", "EPSG:3005"),
        ("epsg:3577", "EPSG:3577"),
        ("27700", "EPSG:27700"),
    ],
)
def test_a_projection_is_found_by_a_few_words(words, first):
    assert next(iter(find_projections(words))) == first


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson"])
def test_saved_points_keep_their_places_text_and_blanks(tmp_path, suffix):
    rows = (("=Río", 0.97), ("NA", None))
    table = Table("Sites", (Column("Site"), Column("λ lower 95%")), rows)
    at = Positions(np.array([190.5, np.nan]), np.array([52.25, np.nan]), on_globe=True)
    (path := tmp_path / f"a{suffix}").write_bytes(gis_bytes(table, at, suffix))
    about, _, shapes, (names, rates) = pyogrio.raw.read(path)
    assert (about["crs"], list(about["fields"])) == (
        "EPSG:4326",
        ["site", "lambda_lower_95_percent"],
    )
    assert shapely.from_wkb(shapes).tolist() == [shapely.Point(-169.5, 52.25), None]
    assert names.tolist() == ["=Río", "NA"]
    np.testing.assert_array_equal(rates, [0.97, np.nan])


def test_without_the_libraries_the_message_says_what_to_install(tmp_path):
    with (
        patch.dict(sys.modules, rasterio=None),
        pytest.raises(InputError, match="pip install pyogrio"),
    ):
        read_raster(tmp_path / "a.tif")


def test_starting_loads_no_gis_library():
    code = (
        "import sys, metapva_gui.window, metapva_engine.cli;"
        "print({'pyogrio', 'pyproj', 'rasterio', 'shapely', 'scipy.ndimage'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
