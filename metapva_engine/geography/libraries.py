"""The GIS libraries, which are large and optional, and must stay off the network."""

from importlib import import_module
from typing import Any, Literal, get_args

from metapva_engine.notices import InputError

Library = Literal["pyogrio", "pyproj", "rasterio", "shapely"]
LIBRARIES: tuple[Library, ...] = get_args(Library)

# GDAL fetches an address only if it is the one named here, which is none.
OFFLINE = {"CPL_VSIL_CURL_ALLOWED_FILENAME": "none"}


def library(name: Library) -> Any:
    try:
        module = import_module(name)
    except ImportError as error:
        raise InputError(
            f"GIS files and projections need the library {name}, which is not installed. Run "
            f"“pip install {' '.join(LIBRARIES)}”, and start MetaPVA again."
        ) from error
    if name == "pyproj":
        # Its user may have told it to download datum grids.
        module.network.set_network_enabled(False)
    return module
