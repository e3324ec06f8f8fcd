"""The `metapva` command."""

import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from metapva_engine import InputError, __version__
from metapva_engine.analyses.risk.headline import analyse_risk
from metapva_engine.cli.command import print_any_character, print_notices
from metapva_engine.cli.main import BAD_INPUT
from metapva_engine.notices import Notice
from metapva_engine.project.opening import open_file
from metapva_gui.bundled import EXAMPLES


def run(argv: Sequence[str] | None) -> int:
    print_any_character()
    parser = ArgumentParser(prog="metapva", description="Open MetaPVA.", allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path, help="a project or counts")
    parser.add_argument(
        "--report",
        metavar="OUT",
        type=Path,
        help="open no window; write OUT.docx, .pdf, .html or .xlsx",
    )
    parser.add_argument("--version", action="version", version=__version__)
    arguments = parser.parse_args(argv)
    try:
        if arguments.report:
            return _write_report(arguments.file, arguments.report)
        return _open_window(arguments.file)
    except InputError as error:
        print(f"metapva: {error}", file=sys.stderr)
        return BAD_INPUT


def _write_report(file: Path | None, out: Path) -> int:
    if file is None:
        raise InputError("--report needs a FILE: a project or a table of counts.")
    project = open_file(file)
    if os.path.exists(out) and out.samefile(file):  # noqa: PTH110  # Path.exists can raise.
        raise InputError(f"The report would replace “{file.name}” itself. Give it another name.")
    try:
        from metapva_gui.pages.table import SECTIONS
        from metapva_gui.report.files import write_report
    except ImportError as error:
        raise InputError(f"A report needs Qt, which could not be loaded ({error}).") from error
    missing = write_report(project, SECTIONS, out)
    print_notices((*project.source.notices, *map(Notice, missing)))
    return 0


def _open_window(file: Path | None) -> int:
    if not _has_display():
        return _print_instead(file, "there is no display (DISPLAY is not set)")
    try:
        # Loaded late, so that a machine without Qt's libraries still gets an answer.
        from metapva_gui.launch import run_window
    except ImportError as error:
        return _print_instead(file, f"Qt could not be loaded ({error})")
    return run_window(file)


def _has_display() -> bool:
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, variables))


def _print_instead(file: Path | None, reason: str) -> int:
    project = open_file(file or EXAMPLES[0].path)
    outlook = analyse_risk(project)
    print_notices((*project.source.notices, *outlook.summary.notices))
    parts = (
        f"{project.about.title}\n{project.about.origin}".strip(),
        outlook.summary.sentence,
        outlook.trend.table().as_text(),
        outlook.table().as_text(),
        f"No window opened, because {reason}. Start MetaPVA from a desktop to see it.",
    )
    print("\n\n".join(parts))
    return 0
