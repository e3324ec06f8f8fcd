"""Patches from a raster, against a plain flood fill."""

import json

import numpy as np
import pyproj
import pytest

from metapva_engine import habitat_patches
from metapva_engine.cli import main
from metapva_engine.geography import habitat, models
from metapva_engine.geography.export import patch_layer
from metapva_engine.geography.layers import Geography
from metapva_engine.geography.rasters import read_raster
from tests.gis_files import UTM, gis_expected, gis_file, write_raster


def flooded(values, threshold):
    """Each patch's cells, habitat, and mean column and row."""
    waiting, found = set(map(tuple, np.argwhere(values >= threshold).tolist())), []
    while waiting:
        cells = [waiting.pop()]
        for row, column in cells:
            around = {(row + down, column + across) for down in (-1, 0, 1) for across in (-1, 0, 1)}
            cells += around & waiting
            waiting -= around
        rows, columns = np.array(cells).T
        found.append((len(cells), values[rows, columns].sum(), columns.mean(), rows.mean()))
    return np.array(sorted(found, key=lambda each: -each[1]))


@pytest.mark.parametrize(("threshold", "smallest"), [(0.3, 1), (0.6, 1), (0.75, 3)])
def test_patches_are_those_of_a_flood_fill(tmp_path, monkeypatch, threshold, smallest):
    monkeypatch.setattr(habitat, "CELLS_AT_ONCE", 200)
    values = np.random.default_rng(1).random((41, 37))
    values[values < 0.1] = np.nan
    path = write_raster(tmp_path / "a.tif", values)
    found, plain = (
        habitat_patches(path, threshold=threshold, smallest=smallest),
        flooded(values, threshold),
    )
    cells, sums, columns, rows = plain[plain[:, 0] >= smallest].T
    x, y = 500_050 + 100 * columns, 5_399_950 - 100 * rows
    degrees = pyproj.Proj(UTM)(x, y, inverse=True)
    ours = found.cells, found.habitat, found.longitude, found.latitude
    np.testing.assert_allclose(ours, (cells, sums, *degrees), rtol=1e-9)


def test_a_cell_saved_at_the_threshold_is_habitat(tmp_path):
    path = write_raster(tmp_path / "a.tif", np.array([[0.7, 0, 0.69]], np.float32))
    assert habitat_patches(path, threshold=np.float64(0.7)).cells.tolist() == [1]


def test_the_command_gives_all_the_frogs_habitat_and_places_it_when_told_how(capsys):
    path, expected = str(gis_file("frog_habitat_001.asc")), gis_expected("frog_habitat_001.asc")
    assert main(["patches", path, "--threshold", "0", "--json"]) == 0
    patches = json.loads(capsys.readouterr().out)["patches"]
    assert sum(each["cells"] for each in patches) == expected["valid_cells"]
    assert sum(each["habitat"] for each in patches) == pytest.approx(expected["sum"])
    assert (patches[0]["name"], patches[0]["latitude"], patches[0]["longitude"]) == (
        "Patch 1",
        None,
        None,
    )
    main(["patches", path, "--threshold", "100", "--crs", "EPSG:3577", "--smallest", "2", "--json"])
    (alps,) = json.loads(capsys.readouterr().out)["patches"]
    assert (alps["latitude"], alps["longitude"]) == pytest.approx((-37, 147), abs=0.5)


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        (["--band", "2"], 2, "must be from 1 to 1"),
        (["--crs", "nonsense"], 2, "not a known projection"),
        (["--crs", "EPSG:4326"], 2, "not on Earth"),
        (["--smallest", "0"], 2, "1 cell or more"),
        (["--threshold", "nan"], 2, "plain number"),
        (["--threshold", "9"], 0, "the highest is 1"),
        (["--crs", "EPSG:27700"], 0, "outside the area"),
    ],
)
def test_the_command_says_what_is_wrong(tmp_path, capsys, flags, status, said):
    path = write_raster(tmp_path / "a.tif", np.ones((2, 2)))
    assert main(["patches", str(path), "--threshold", "1", *flags]) == status
    assert said in capsys.readouterr().err


@pytest.mark.parametrize(("most", "side"), [(100, 1), (3, 2)])
def test_a_grid_keeps_all_the_habitat_where_it_was(tmp_path, monkeypatch, most, side):
    monkeypatch.setattr(models, "MOST_PATCHES", most)
    values = np.zeros((6, 6))
    values[2:4, 2:4], values[4:, 4:] = [[1, 1], [1, 1]], [[2, 2], [2, 2]]
    raster = read_raster(write_raster(tmp_path / "a.tif", values, crs=None))
    model, place, found = models.grid_model(raster, 1, 10, "A test")
    patches, (_, at) = model.patches, patch_layer(model, Geography(grid=place), "", {})
    assert (found, patches.habitat.sum(), patches.size.sum()) == (side, 12, 120)
    richer = patches.habitat > patches.habitat.min()
    assert patches.y[richer].max() < patches.y[~richer].min()
    assert (at.x[richer].mean(), at.y[richer].mean()) == (500_500, 5_399_500)
