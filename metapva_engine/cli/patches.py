"""`metapva-cli patches`."""

from argparse import ArgumentParser, Namespace

from metapva_engine.api.habitat import habitat_patches
from metapva_engine.cli.command import Answer, Command


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("raster", metavar="RASTER", help="a GeoTIFF or an ASCII grid")
    add("--threshold", type=float, required=True, help="cells at or above it are habitat")
    add("--band", type=int, help="counting from 1 (default: the first)")
    add("--smallest", type=int, default=1, metavar="CELLS", help="leave out smaller patches")
    add("--crs", help="the raster's projection, such as EPSG:32610 (default: the file's own)")


def run(arguments: Namespace) -> Answer:
    found = habitat_patches(
        arguments.raster,
        threshold=arguments.threshold,
        band=arguments.band,
        smallest=arguments.smallest,
        crs=arguments.crs,
    )
    arrays = {
        "cells": found.cells,
        "habitat": found.habitat,
        "latitude": found.latitude,
        "longitude": found.longitude,
        "x": found.x,
        "y": found.y,
    }
    columns = ([None] * len(found) if each is None else each.tolist() for each in arrays.values())
    rows = zip(found.names, *columns, strict=True)
    patches = [dict(zip(("name", *arrays), row, strict=True)) for row in rows]
    return Answer({"patches": patches}, (found.table,), found.notices)


COMMAND = Command("patches", "Find the patches in a raster of habitat.", add_arguments, run)
