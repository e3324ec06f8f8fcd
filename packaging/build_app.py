"""Build the self-contained folder and its archive in dist/. Run by `start.py build`."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from metapva_engine.geography.libraries import LIBRARIES
from metapva_engine.version import __version__

ROOT = Path(__file__).resolve().parent.parent
PACKAGING, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
FOLDER = DIST / "MetaPVA"
LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|\.spdx$", re.IGNORECASE)


def draw_icons() -> None:
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icon.svg")).render(painter)
    BUILD.mkdir(exist_ok=True)
    for name in ("icon.ico", "icon.icns"):
        if not image.save(str(BUILD / name)):
            sys.exit(f"Qt could not write {name}.")


def dependencies(name: str) -> set[str]:
    """The installed packages that this one needs at run time, directly or not."""
    found = set()
    for requirement in metadata.requires(name) or []:
        needed = re.split(r"[^\w.-]", requirement)[0]
        if "extra ==" not in requirement and any(metadata.distributions(name=needed)):
            found |= {needed.lower(), *dependencies(needed)}
    return found


def system_licences() -> dict[str, Path]:
    """On Debian and its kin, the copyright file of each system library that was bundled."""
    libraries = [f"*/{path.name}" for path in (FOLDER / "_internal").glob("lib*.so*")]
    if not libraries or not shutil.which("dpkg"):
        return {}
    owners = subprocess.run(["dpkg", "-S", *libraries], capture_output=True, text=True).stdout
    packages = {line.split(":")[0] for line in owners.splitlines()}
    return {package: Path("/usr/share/doc", package, "copyright") for package in packages}


def add_licences(target: Path) -> None:
    shutil.copytree(PACKAGING / "licences", target)
    shutil.copy(ROOT / "LICENSE", target / "MetaPVA.txt")
    python_homes = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    sources = [(Path("python/LICENSE.txt"), home / "LICENSE.txt") for home in python_homes]
    sources += [(Path(name, "copyright"), path) for name, path in system_licences().items()]
    bundled = set(LIBRARIES).union(*map(dependencies, ("metapva", *LIBRARIES)))
    for name in bundled | {"pyinstaller"}:
        for file in metadata.files(name) or []:
            if file.parts[0].endswith(".dist-info") and LICENCE_FILE.search(str(file)):
                sources.append((Path(name, *file.parts[1:]), Path(file.locate())))
    for place, source in sources:
        if source.exists():
            (target / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, target / place)


def make_archive() -> str:
    name = f"MetaPVA-{__version__}-{platform.system()}-{platform.machine()}".lower()
    if sys.platform == "darwin":
        # The bundle holds the same files as the folder, so it takes their place.
        shutil.rmtree(FOLDER)
        FOLDER.mkdir()
        shutil.move(DIST / "MetaPVA.app", FOLDER)
    elif sys.platform == "linux":
        shutil.copytree(PACKAGING / "linux", FOLDER, dirs_exist_ok=True)
        shutil.copy(ROOT / "resources" / "icon.svg", FOLDER / "metapva.svg")
    add_licences(FOLDER / "licences")
    kind = "zip" if sys.platform == "win32" else "gztar"
    return shutil.make_archive(str(DIST / name), kind, DIST, FOLDER.name)


if __name__ == "__main__":
    draw_icons()
    freeze = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    subprocess.run([*freeze, str(PACKAGING / "metapva.spec")], cwd=ROOT, check=True)
    print(f"Built {FOLDER} and {make_archive()}")
