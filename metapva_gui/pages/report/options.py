"""The report's title, notes and sections."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from PySide6.QtWidgets import QPlainTextEdit

from metapva_engine.project.project import Project
from metapva_engine.project.report_options import PAPERS
from metapva_engine.report.record import report_title
from metapva_gui.pages.series_options import add_unit_option
from metapva_gui.report.section import Section
from metapva_gui.widgets.controls import prepare_field
from metapva_gui.widgets.form import OptionForm

NOTES_HEIGHT = 76


def add_options(form: OptionForm, sections: Sequence[Section]) -> None:
    form.heading("Front page")
    add_unit_option(form)
    title = form.text(
        "Title",
        "Printed on the first page and at the foot of every page.",
        get=lambda p: p.report.title,
        put=lambda p, text: replace(p.report, title=text),
    )
    _add_notes(form)
    form.choice(
        "Paper",
        "The size of the pages, in Word and PDF.",
        PAPERS,
        get=lambda p: p.report.paper,
        put=lambda p, paper: replace(p.report, paper=paper),
    )

    def show_default_title() -> None:
        title.setPlaceholderText(report_title(form.workspace.project))

    form.workspace.document.changed.connect(show_default_title)
    show_default_title()
    for page, own in groupby(sections, lambda section: section.page.title):
        _add_chapter(form, page, list(own))
    with form.when(lambda p: bool(p.report.ticked or p.report.unticked)):
        form.button(
            "Tick the usual sections",
            "Go back to the sections that a review of this project usually needs.",
            lambda: form.workspace.document.edit(
                "choice of sections", replace(form.workspace.project.report, ticked=(), unticked=())
            ),
        )


def _add_notes(form: OptionForm) -> None:
    field = QPlainTextEdit(tabChangesFocus=True, placeholderText="Notes: authors, purpose…")
    field.setFixedHeight(NOTES_HEIGHT)

    def sync(project: Project) -> None:
        if field.toPlainText() != project.report.notes:
            field.setPlainText(project.report.notes)

    def edit() -> None:
        form.commit(field, lambda p: replace(p.report, notes=field.toPlainText()), merge=True)

    field.textChanged.connect(edit)
    tip = "Your own words. Short notes go under the title, and long ones after the summary."
    prepare_field(field, "Notes", tip)
    form.add(field, sync=sync)


def _add_chapter(form: OptionForm, page: str, sections: list[Section]) -> None:
    with form.when(lambda p: any(section.applies(p) for section in sections)):
        form.heading(page)
    for section in sections:
        _add_tick(form, section)


def _add_tick(form: OptionForm, section: Section) -> None:
    tip = f"Print what the “{section.tabs[0].title}” tab of {section.page.title} shows."
    if section.analysis.run_label:
        tip += " If it has not been run as the project stands, it is run now, which can take long."
    with form.when(section.applies):
        form.check(
            section.heading,
            tip,
            get=section.is_ticked,
            put=lambda p, wanted: p.report.ticking(section.key, wanted),
        )
