"""The files that a report can be saved as, from the window or with no display."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from metapva_engine.files import write_file
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_gui.report.compose import compose
from metapva_gui.report.figures import Draw, draw_now
from metapva_gui.report.layout import lay_out, pdf_of
from metapva_gui.report.results import Results
from metapva_gui.report.section import Section
from metapva_gui.report.tables import make_workbook
from metapva_gui.report.web_page import html_of

REPORT_KINDS = {
    ".docx": "Word document",
    ".pdf": "PDF document",
    ".html": "Web page",
    ".xlsx": "Excel workbook",
}


@dataclass(frozen=True)
class ReportFile:
    """`missing` says which ticked sections are not in it, and why."""

    content: bytes
    missing: tuple[str, ...]


def make_file(
    project: Project, sections: Sequence[Section], suffix: str, results: Results, draw: Draw
) -> ReportFile:
    if suffix == ".xlsx":
        return ReportFile(*make_workbook(project, sections, results))
    report = compose(project, sections, results, draw)
    if suffix == ".docx":
        from metapva_gui.report.word import word_of  # Only a save needs python-docx.

        return ReportFile(word_of(report, project.report.paper), report.missing)
    if suffix == ".html":
        return ReportFile(html_of(report), report.missing)
    return ReportFile(pdf_of(report.title, lay_out(report, project.report.paper)), report.missing)


def write_report(project: Project, sections: Sequence[Section], path: Path) -> tuple[str, ...]:
    """With no window. Returns what is missing."""
    suffix = path.suffix.lower()
    if suffix not in REPORT_KINDS:
        raise InputError(f"“{path.name}” must end in .docx, .pdf, .html or .xlsx.")
    if suffix != ".xlsx":
        _start_qt()
    with threadpool_limits(1):
        file = make_file(project, sections, suffix, Results(), draw_now)
    write_file(path, file.content)
    return file.missing


def _start_qt() -> None:
    if QApplication.instance() is None:
        # Windows and macOS need no display, and have their fonts only on their own platforms.
        platform = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]
        QApplication(["metapva", *platform])
    if not QFontDatabase.families():
        raise InputError("This machine has no fonts to print with. Install one, such as DejaVu.")
