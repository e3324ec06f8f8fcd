"""Patches from a raster of habitat."""

from dataclasses import replace
from pathlib import Path

from metapva_engine.geography import projections
from metapva_engine.geography.habitat import HabitatPatches, find_patches
from metapva_engine.geography.rasters import read_raster
from metapva_engine.notices import Notice


def habitat_patches(
    raster: str | Path,
    *,
    threshold: float,
    band: int | None = None,
    smallest: int = 1,
    crs: str | None = None,
) -> HabitatPatches:
    """The cells of a GeoTIFF or ASCII grid at or above `threshold`, joined by sides and corners.

    `band` counts from 1, and patches of fewer than `smallest` cells are left out. `crs`, such as
    "EPSG:32610", takes the place of the file's own projection.
    """
    read = read_raster(Path(raster), 1 if band is None else band)
    notices = list(read.notices)
    if band is None and len(read.bands) > 1:
        notices.append(
            Notice(f"The file has {len(read.bands)} bands, and the first was used.", "note")
        )
    if crs:
        name = projections.crs_name(crs)
        if read.crs and (own := projections.crs_name(read.crs)) != name:
            notices.append(Notice(f"The file says that it is in {own}, but {name} was used."))
        read = replace(read, crs=crs)
    elif not read.crs:
        text = "The file has no projection. For latitudes and longitudes, say which it is in."
        notices.append(Notice(text, "note"))
    patches = find_patches(read, threshold, smallest).patches
    if len(patches) and patches.longitude is not None and patches.latitude is not None:
        notices += projections.misplaced_notices(read.crs, patches.longitude, patches.latitude)
    return replace(patches, notices=(*notices, *patches.notices))
