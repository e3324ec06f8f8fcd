"""Copies of vector files that GDAL can open safely.

GDAL picks a reader by a file's content, and several readers follow links to the network. So it
is only shown copies that are sure to be what their names say, and that link to nothing.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree import ElementTree

from metapva_engine.files import read_file
from metapva_engine.notices import InputError, Notice

MOST_MEGABYTES = 200
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
MAIN_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".kml")
ARCHIVES = (".zip", ".kmz")
VECTOR_SUFFIXES = (*MAIN_SUFFIXES, *ARCHIVES)
SIGNATURES = {".shp": b"\0\0\x27\x0a", ".gpkg": b"SQLite format 3\0"}
KML = "http://www.opengis.net/kml/2.2"

# The files of a folder or an archive, each by its name and with a way to read it.
Files = dict[str, Callable[[], bytes]]


@dataclass(frozen=True)
class Copy:
    """`hides_crs` is for a file whose projection was only a link."""

    name: str
    path: Path
    notices: tuple[Notice, ...] = ()
    hides_crs: bool = False


def safe_copies(path: Path, folder: Path) -> Iterator[Copy]:
    """A copy in `folder` of the file, or of each vector file in an archive."""
    if path.suffix.lower() in ARCHIVES:
        files = _archived(path)
        names = [name for name in files if PurePosixPath(name).suffix.lower() in MAIN_SUFFIXES]
        if not names:
            raise InputError(
                f"“{path.name}” holds no Shapefile, GeoPackage, GeoJSON or KML. If it holds a "
                "raster, unpack it first."
            )
    else:
        beside = [path, *path.parent.iterdir()] if path.is_file() else [path]
        files = {e.name: partial(read_file, e, most_megabytes=MOST_MEGABYTES) for e in beside}
        names = [path.name]
    for number, name in enumerate(names):
        yield _copy(PurePosixPath(name), files, folder / f"layer{number}")


def holds_shapefile(archive: Path) -> bool:
    try:
        with zipfile.ZipFile(archive) as opened:
            return any(name.lower().endswith(".shp") for name in opened.namelist())
    except (OSError, ValueError, zipfile.BadZipFile):
        return False


def unreadable(name: str) -> InputError:
    return InputError(
        f"“{name}” is damaged, or is not what its name says. Export it from your GIS again."
    )


def _archived(path: Path) -> Files:
    try:
        archive = zipfile.ZipFile(io.BytesIO(read_file(path, most_megabytes=MOST_MEGABYTES)))
    except zipfile.BadZipFile as error:
        raise unreadable(path.name) from error
    if sum(each.file_size for each in archive.infolist()) > MOST_MEGABYTES * 2**20:
        raise InputError(
            f"“{path.name}” unpacks to over the limit of {MOST_MEGABYTES} MB. "
            "Save a copy with only your study area."
        )

    def read(name: str) -> bytes:
        try:
            return archive.read(name)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
            raise InputError(f"“{path.name}” is locked or damaged. Unpack it first.") from error

    return {name: partial(read, name) for name in archive.namelist() if "__MACOSX" not in name}


def _copy(name: PurePosixPath, files: Files, stem: Path) -> Copy:
    suffix, content = name.suffix.lower(), files[str(name)]()
    target = stem.with_suffix(".geojson" if suffix == ".json" else suffix)
    notices: tuple[Notice, ...] = ()
    hides_crs = False
    try:
        if suffix == ".kml":
            content, notices = _plain_kml(content)
        elif suffix in (".geojson", ".json"):
            content, hides_crs = _plain_geojson(content)
        elif not content.startswith(SIGNATURES[suffix]):
            raise unreadable(name.name)
    except (ValueError, LookupError, RecursionError, ElementTree.ParseError) as error:
        raise unreadable(name.name) from error
    target.write_bytes(content)
    if suffix == ".shp":
        notices = _copy_shapefile_parts(name, files, stem)
    return Copy(name.stem, target, notices, hides_crs)


def _copy_shapefile_parts(name: PurePosixPath, files: Files, stem: Path) -> tuple[Notice, ...]:
    in_any_case = {each.lower(): read for each, read in files.items()}
    for suffix in SHAPEFILE_PARTS:
        if read := in_any_case.get(str(name.with_suffix(suffix)).lower()):
            stem.with_suffix(suffix).write_bytes(read())
    if not stem.with_suffix(".shx").exists():
        raise InputError(
            f"A Shapefile is several files, and “{name.stem}.shx” is missing. Put it, the .dbf and "
            f"the .prj beside “{name.name}”."
        )
    text = f"“{name.stem}.dbf” is missing, so the shapes have no names."
    return () if stem.with_suffix(".dbf").exists() else (Notice(text),)


def _plain_geojson(content: bytes) -> tuple[bytes, bool]:
    links = []

    def without_links(record: dict[str, Any]) -> dict[str, Any]:
        for key in [key for key in record if key.lower().startswith("crs")]:
            crs = record[key]
            if isinstance(crs, dict) and _crs_kinds(crs) - {"name", "epsg"}:
                links.append(record.pop(key))
        return record

    parsed = json.loads(content, object_hook=without_links)
    if not isinstance(parsed, dict) or not {"features", "geometry", "coordinates"} & set(parsed):
        raise ValueError
    # Another reader would claim a file that had its XML tag in a name.
    return json.dumps(parsed).replace("<", r"\u003c").encode(), bool(links)


def _crs_kinds(crs: dict[str, Any]) -> set[str]:
    return {str(value).lower() for key, value in crs.items() if key.lower().startswith("type")}


def _plain_kml(content: bytes) -> tuple[bytes, tuple[Notice, ...]]:
    root, links = ElementTree.fromstring(content), 0
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        if not element.get("schemaUrl", "#").startswith("#"):
            del element.attrib["schemaUrl"]
    if root.tag != "kml":
        raise ValueError
    for parent in list(root.iter()):
        links += sum(each.tag == "NetworkLink" for each in parent)
        parent[:] = [each for each in parent if each.tag not in ("NetworkLink", "styleUrl")]
    root.set("xmlns", KML)
    text = "The file links to other files, which were not followed."
    return ElementTree.tostring(root, "utf-8"), (Notice(text),) * bool(links)
