"""Small GIS files, written for a test."""

import json

import numpy as np
import pyogrio
import rasterio
import shapely

from tests.reference import shared_file

UTM = "EPSG:32610"


def gis_file(name):
    return shared_file(f"gis/{name}")


def gis_expected(name):
    return json.loads(gis_file("expected.json").read_text(encoding="utf-8"))[name]


def write_shapes(path, shapes, crs="EPSG:4326", layer=None, **fields):
    columns = [np.array(each, dtype=object) for each in fields.values()]
    kind = shapes[0].geom_type
    wkb = shapely.to_wkb(shapes)
    pyogrio.raw.write(path, wkb, columns, list(fields), crs=crs, geometry_type=kind, layer=layer)
    return path


def write_raster(path, values, crs=UTM, corner=(500_000, 5_400_000), cell=100, **options):
    values = np.asarray(values)
    place = {"crs": crs, "transform": rasterio.Affine(cell, 0, corner[0], 0, -cell, corner[1])}
    height, width = values.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, 1, dtype=values.dtype, **place, **options
    ) as file:
        file.write(values, 1)
    return path
