# PyInstaller's recipe, run by build_app.py. One folder, so that Qt stays replaceable (LGPL).
import re
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from metapva_engine.geography.base_map import PACKAGE, base_map_files
from metapva_engine.geography.libraries import LIBRARIES
from metapva_engine.version import __version__

ROOT = Path(SPECPATH).parent
ICON = {"win32": "icon.ico", "darwin": "icon.icns"}.get(sys.platform)
ICON = ICON and str(ROOT / "build" / ICON)

UNUSED_MODULES = [
    *("tkinter", "sqlite3", "ssl", "_ssl", "curses", "readline", "setuptools", "pkg_resources"),
    *("pytest", "_pytest", "hypothesis", "mypy", "statsmodels", "pygments", "IPython"),
    # Only the Python interface's `to_frame` uses pandas.
    *("pandas", "dateutil", "scipy.stats", "scipy.integrate", "scipy.signal"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter"),
    *("PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtSql", "PySide6.QtDBus"),
]
UNUSED_FILES = re.compile(
    r"translations/|opengl32sw|Qt6?(Qml|Quick|Network|Pdf|VirtualKeyboard|EglFS|EglFs)"
    r"|plugins/(tls|networkinformation|generic|egldeviceintegrations)/"
    r"|platforms/(lib)?q(vnc|eglfs|linuxfb|minimal|vkkhr)|imageformats/(lib)?q(pdf|tiff|webp|tga|wbmp)"
    r"|libqgtk3"
)


def is_needed(module):
    return not re.search(r"\.(tests|rio|conftest|testing|plot|plotting|geopandas)\b", module)


def without_orphans(entries):
    """Drop the system libraries, such as GTK, that only the trimmed plugins loaded."""
    binaries = [entry for entry in entries if entry[2] in ("BINARY", "EXTENSION")]
    system = {name for name, *_ in binaries if re.fullmatch(r"lib(?!python)[^/]+", name)}
    users = [source for name, source, _ in binaries if name not in system]
    orphans = system - {Path(name).name for user in users for name, _ in get_imports(user)}
    return [entry for entry in entries if entry[0] not in orphans]


analysis = Analysis(
    [str(ROOT / "packaging" / "frozen_main.py")],
    pathex=[str(ROOT)],
    datas=[
        *((str(ROOT / name), f"metapva_gui/{name}") for name in ("resources", "docs")),
        *((str(path), PACKAGE.replace(".", "/")) for path in base_map_files()),
        *(each for name in LIBRARIES for each in collect_data_files(name, excludes=["tests"])),
    ],
    # They are imported by name, and their compiled parts import more.
    hiddenimports=[each for name in LIBRARIES for each in collect_submodules(name, is_needed)],
    excludes=UNUSED_MODULES,
    # python-docx finds its templates by way of its own folders, so those must exist.
    module_collection_mode={"docx": "pyz+py"},
)
code = PYZ(analysis.pure)
programs = [
    EXE(code, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=ICON)
    for name, console in (("metapva-cli", True), ("metapva", False))
]
needed = [
    entry
    for entry in analysis.binaries + analysis.datas
    if not UNUSED_FILES.search(Path(entry[0]).as_posix())
]
if sys.platform == "linux":
    # FAT-formatted USB sticks cannot hold links; the libraries find each other without them.
    needed = without_orphans([entry for entry in needed if entry[2] != "SYMLINK"])
folder = COLLECT(*programs, needed, name="MetaPVA")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="MetaPVA.app",
        icon=ICON,
        bundle_identifier="org.metapva.MetaPVA",
        version=__version__,
        info_plist={
            "CFBundleExecutable": "metapva",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "MetaPVA project",
                    "CFBundleTypeExtensions": ["metapva"],
                    "CFBundleTypeRole": "Editor",
                }
            ],
        },
    )
