"""Install MetaPVA in a clean environment outside the checkout, and check that it works there.

python packaging/check_install.py wheel    # from a wheel built now
python packaging/check_install.py git      # from the last commit

Add `gis` to install that extra too.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GRID = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n"


def check(source: str, folder: Path, *, with_gis: bool) -> None:
    venv.create(folder / "env", with_pip=True)
    programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")

    def run(program: str, *arguments: str | Path, status: int = 0) -> None:
        # Off screen, Qt finds no fonts on Windows, and the report needs some.
        platform = "windows" if os.name == "nt" else "offscreen"
        environment = {**os.environ, "PYTHONPATH": "", "QT_QPA_PLATFORM": platform}
        command = [programs / program, *arguments]
        if subprocess.run(command, cwd=folder, env=environment, check=False).returncode != status:
            sys.exit(f"{program} {arguments[0]} did not end with status {status}.")

    # Older pips take a named package's URL only if it has a host.
    package = f"git+{ROOT.as_uri().replace('//', '//localhost', 1)}"
    if source == "wheel":
        run("pip", "wheel", "--quiet", "--no-deps", ROOT)
        package = next(folder.glob("metapva-*.whl")).as_uri()
    package = f"metapva{'[gis]' * with_gis} @ {package}"
    run("pip", "install", "--quiet", "--no-compile", "-c", ROOT / "packaging/pins.txt", package)
    run("metapva-cli", "risk", "--mu", "-0.05", "--sigma2", "0.03")
    run("python", Path(__file__).resolve(), "window")
    example = next(folder.glob("env/**/examples/salmon-streams.metapva"))
    run("metapva", example, "--report", "report.pdf")
    if not (folder / "report.pdf").read_bytes().startswith(b"%PDF"):
        sys.exit("The report is not a PDF.")
    run("metapva", example, "--report", "report.docx")
    (folder / "habitat.asc").write_text(GRID)
    run("metapva-cli", "patches", "habitat.asc", "--threshold", "1", status=0 if with_gis else 2)
    print(f"Installed from {source}: the window, icon, examples, manual and report all work.")


def check_window() -> None:
    """Runs inside the clean environment."""
    from PySide6.QtCore import QSettings
    from PySide6.QtWidgets import QApplication, QTextBrowser

    from metapva_engine import load_project
    from metapva_gui import bundled
    from metapva_gui.window import MainWindow

    app = QApplication([])
    window = MainWindow(QSettings("settings.ini", QSettings.Format.IniFormat), Path("recovery"))
    window.show()
    window.show_manual("Risk")
    app.processEvents()
    manual = window.findChild(QTextBrowser)
    checks = {
        "its own copy of the resources": bundled.RESOURCES.is_relative_to(Path.cwd().resolve()),
        "an icon": not window.windowIcon().pixmap(32).isNull(),
        "examples": all(load_project(each.path).about.title for each in bundled.EXAMPLES),
        "the manual": manual is not None and manual.toPlainText().startswith("Risk"),
    }
    window.close()
    if missing := [name for name, passed in checks.items() if not passed]:
        sys.exit(f"The installed app lacks {', '.join(missing)}.")


if __name__ == "__main__":
    if sys.argv[1:] == ["window"]:
        check_window()
    elif sys.argv[1:2] in (["wheel"], ["git"]) and sys.argv[2:] in ([], ["gis"]):
        with tempfile.TemporaryDirectory() as scratch:
            check(sys.argv[1], Path(scratch), with_gis=bool(sys.argv[2:]))
    else:
        sys.exit(__doc__)
