"""The `metapva` command."""

import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from metapva_engine import InputError, __version__
from metapva_engine.cli.command import print_any_character, print_notices
from metapva_engine.cli.main import BAD_INPUT
from metapva_engine.project.opening import open_file
from metapva_engine.project.outlook import analyse_risk
from metapva_gui.bundled import EXAMPLES


def main(argv: Sequence[str] | None = None) -> int:
    print_any_character()
    parser = ArgumentParser(prog="metapva", description="Open MetaPVA.", allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path, help="a project or counts")
    parser.add_argument("--version", action="version", version=__version__)
    arguments = parser.parse_args(argv)
    if not _has_display():
        return _print_instead(arguments.file, "there is no display (DISPLAY is not set)")
    try:
        # Loaded late, so that a machine without Qt's libraries still gets an answer.
        from metapva_gui.launch import run_window
    except ImportError as error:
        return _print_instead(arguments.file, f"Qt could not be loaded ({error})")
    return run_window(arguments.file)


def _has_display() -> bool:
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, variables))


def _print_instead(file: Path | None, reason: str) -> int:
    try:
        project = open_file(file or EXAMPLES[0].path)
        outlook = analyse_risk(project)
    except InputError as error:
        print(f"metapva: {error}", file=sys.stderr)
        return BAD_INPUT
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
