"""Files that link to a server, which is one that the test runs on this machine."""

import json
import os
import socket
import threading
from contextlib import suppress

import numpy as np
import pytest
import rasterio

from metapva_engine.analyses.maps.proposal import read_map_file
from metapva_engine.notices import InputError
from tests.gis_files import write_raster


class Server:
    """Counts its callers, and hangs up on each."""

    def __init__(self):
        self.socket, self.callers = socket.create_server(("127.0.0.1", 0)), []
        self.address = self.socket.getsockname()
        self.url = f"http://127.0.0.1:{self.address[1]}/a"
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def _serve(self):
        while True:
            with self.socket.accept()[0] as caller:
                if caller.recv(4) == b"stop":
                    return
                self.callers.append(caller)

    def stop(self):
        """The number of callers. Any that were still waiting are served first."""
        if self._thread.is_alive():
            with socket.create_connection(self.address) as last:
                last.sendall(b"stop")
                self._thread.join()
            self.socket.close()
        return len(self.callers)


@pytest.fixture
def server(monkeypatch):
    for name in [name for name in os.environ if "proxy" in name.lower()]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    running = Server()
    yield running
    running.stop()


def raster_link(url):
    return (
        '<VRTDataset rasterXSize="2" rasterYSize="2"><Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2'
        '</MDI></Metadata><VRTRasterBand dataType="Byte" band="1"><SimpleSource><SourceFilename>'
        f"{url}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset><!-- ncols -->"
    )


def vector_link(url):
    layer = f'<OGRVRTLayer name="a"><SrcDataSource>{url}</SrcDataSource></OGRVRTLayer>'
    return f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"


def crs_link(url):
    crs = {"type": "link", "properties": {"href": url}}
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2]}}
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": [point]})


def kml_link(url):
    point = f"<styleUrl>{url}#s</styleUrl><Point><coordinates>1,2</coordinates></Point>"
    link = f"<NetworkLink><Link><href>{url}</href></Link></NetworkLink>"
    return f"<kml><Document>{link}<Placemark>{point}</Placemark></Document></kml>"


def overview_link(url):
    entry = f'<MDI key="OVERVIEW_FILE">{url}</MDI>'
    return f'<PAMDataset><Metadata domain="OVERVIEWS">{entry}</Metadata></PAMDataset>'


def test_gdal_alone_does_call_the_server(server, tmp_path):
    (path := tmp_path / "a.tif").write_text(raster_link(server.url))
    unplaced = pytest.warns(UserWarning, match="geotransform")
    with unplaced, rasterio.open(path) as file, suppress(rasterio.errors.RasterioError):
        file.read()
    assert server.stop()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *((f"a.{suffix}", raster_link) for suffix in ("tif", "asc", "vrt")),
        *((f"a.{suffix}", vector_link) for suffix in ("shp", "gpkg", "geojson", "kml")),
        *((f"a.tif.{suffix}", raster_link) for suffix in ("msk", "MSK", "ovr")),
        ("a.tif.aux.xml", overview_link),
    ],
)
def test_a_file_that_is_a_link_is_refused(server, tmp_path, name, content):
    write_raster(tmp_path / "a.tif", np.ones((2, 2), np.uint8))
    (tmp_path / name).write_text(content(server.url))
    with pytest.raises(InputError):
        read_map_file(tmp_path / ".".join(name.split(".")[:2]))
    assert not server.stop()


def test_a_file_with_links_is_read_without_them(server, tmp_path):
    (tmp_path / "a.geojson").write_text(crs_link(server.url))
    (tmp_path / "a.kml").write_text(kml_link(server.url))
    geojson, kml = (read_map_file(tmp_path / name).source for name in ("a.geojson", "a.kml"))
    assert (len(geojson.shapes), geojson.crs) == (1, "")
    assert (len(kml.shapes), "not followed" in kml.notices[0].text) == (1, True)
    assert not server.stop()


@pytest.mark.parametrize("form", ["{}.tif", "/vsicurl/{}.tif", "/vsicurl/{}.gpkg"])
def test_an_address_is_not_a_file(server, tmp_path, form):
    with pytest.raises(InputError, match="cannot be opened"):
        read_map_file(type(tmp_path)(form.format(server.url)))
    assert not server.stop()
