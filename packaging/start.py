"""Set MetaPVA up in `.venv`, then open, test, benchmark or build it.

    python packaging/start.py [FILE]
    python packaging/start.py test [PYTEST ARGUMENTS]
    python packaging/start.py benchmark [NAME ...]
    python packaging/start.py build

Only the standard library is used here, since nothing else is installed yet.
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = ROOT / "packaging" / "pins.txt"

# Each task's extra packages, which include those for GIS files, then what Python runs for it.
TASKS = {
    "test": ("dev", "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4"),
    "benchmark": ("benchmark", "-m", "tests.benchmarks"),
    "build": ("build", "packaging/build_app.py"),
}

INSTALL_COMMANDS = (
    ("apt-get", "install", "-y", "--no-install-recommends"),
    ("dnf", "install", "-y"),
    ("pacman", "-S", "--needed", "--noconfirm"),
)
# What Qt loads on Linux, with the package that holds it for each installer above.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL", "libglvnd"),
    "libGL.so.1": ("libgl1", "mesa-libGL", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-render-util.so.0": (
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
    ),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, stdout=sys.stderr, check=False).returncode == 0


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def library_commands(missing: list[str]) -> list[list[str]]:
    """The commands that install these libraries, or none if the installer is unknown."""
    for index, install in enumerate(INSTALL_COMMANDS):
        if shutil.which(install[0]):
            packages = sorted({QT_LIBRARIES[library][index] for library in missing})
            refresh = [["apt-get", "update"]] if install[0] == "apt-get" else []
            return [*refresh, [*install, *packages]]
    return []


def provide_qt_libraries() -> None:
    missing = [library for library in QT_LIBRARIES if not can_load(library)]
    if not missing:
        return
    commands = library_commands(missing)
    if not commands:
        say("The window needs these system libraries. Install them: " + ", ".join(missing))
        return
    if os.geteuid() == 0:
        say("Installing the system libraries that the window needs.")
        os.environ.setdefault("DEBIAN_FRONTEND", "noninteractive")
        # A failed refresh can leave a usable package list, so only the install counts.
        outcomes = [succeeds(*command) for command in commands]
        if outcomes[-1]:
            return
    say("The window needs some system libraries. Install them with:\n")
    say("    " + " && ".join("sudo " + shlex.join(command) for command in commands) + "\n")


def provide_environment(extra: str = "") -> None:
    """Install once; a stamp of what was installed keeps later starts off the network."""
    recipe = PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    stamp = f"installed-{hashlib.sha256(recipe).hexdigest()[:16]}-{extra}"
    if PYTHON.exists() and any(VENV.glob(f"{stamp}*")):
        return
    say("Setting MetaPVA up in .venv. This needs the network once, and takes a few minutes.")
    for earlier in VENV.glob("installed-*"):
        earlier.unlink()
    if not succeeds(sys.executable, "-m", "venv", VENV):
        sys.exit("Could not make .venv. On Debian or Ubuntu: sudo apt-get install python3-venv")
    target = f"{ROOT}[{extra or 'gis'}]"
    # Relative, because pip splits a constraint path at spaces when it builds a package.
    pins = str(PINS.relative_to(ROOT))
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--constraint", pins, "-e", target]
    if subprocess.run(install, cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        sys.exit("The installation failed (see above). Check the network, then run this again.")
    (VENV / stamp).touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"MetaPVA needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    task = TASKS.get(arguments[0]) if arguments else None
    provide_environment(task[0] if task else "")
    if sys.platform == "linux":
        provide_qt_libraries()
    if task:
        return subprocess.call([PYTHON, *task[1:], *arguments[1:]], cwd=ROOT)
    return subprocess.call([PYTHON, "-m", "metapva_gui", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
