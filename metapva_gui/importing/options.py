"""The Data page's options about where its counts come from."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from metapva_engine.project.project import Project
from metapva_gui.importing import reloading, source_name
from metapva_gui.widgets.basics import button, label, tooltip
from metapva_gui.widgets.form import OptionForm
from metapva_gui.workspace import Workspace

NAME_WIDTH = 230


def add_source_options(form: OptionForm) -> None:
    with form.when(lambda project: project.counts is not None):
        form.heading("Source")
        _add_name(form, _counts_name, lambda project: project.source.path)
        _add_buttons(form)
        with form.when(lambda project: project.source.site_table is not None):
            _add_name(form, lambda p: f"Site table: {Path(_site_path(p)).name}", _site_path)
            form.button(
                "Site table settings…",
                "Change the column that joins the site table, or what its columns hold.",
                partial(reloading.change_site_table, form.workspace),
            )


def _add_buttons(form: OptionForm) -> None:
    def action(title: str, tip: str, act: Callable[[Workspace], None]) -> QPushButton:
        widget = button(title, partial(act, form.workspace))
        widget.setToolTip(tooltip(tip))
        widget.setStyleSheet("padding-left: 2px; padding-right: 2px;")
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        return widget

    tip = (
        "Read the file again with the same choices. Every analysis follows, and keeps its settings."
    )
    reload = action("Reload", tip, reloading.reload_counts)
    tip = "Read another file, such as next year's, with the same choices and analysis settings."
    another = action("Use another file…", tip, reloading.reload_from_another_file)
    tip = "See how the file was read, and change any guess."
    settings = action("Import settings…", tip, reloading.change_import_settings)
    tip = "Join a table of coordinates, habitat sizes, groups or costs, by site name or ID."
    site_table = action("Add site table…", tip, reloading.add_site_table)
    panel = QWidget()
    grid = QGridLayout(panel)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setSpacing(4)
    for position, widget in enumerate((reload, another, settings, site_table)):
        grid.addWidget(widget, *divmod(position, 2))

    def sync(project: Project) -> None:
        reload.setEnabled(reloading.has_file(project))
        settings.setEnabled(reloading.has_source(project))

    form.add(panel, sync=sync)


def _add_name(
    form: OptionForm, name: Callable[[Project], str], path: Callable[[Project], str]
) -> None:
    field = label(role="muted", wrap=False)
    field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sync(project: Project) -> None:
        elide = field.fontMetrics().elidedText
        field.setText(elide(name(project), Qt.TextElideMode.ElideMiddle, NAME_WIDTH))
        field.setToolTip(tooltip(path(project)))

    form.add(field, sync=sync)


def _counts_name(project: Project) -> str:
    return source_name(project.source) if reloading.has_source(project) else "Not from a file"


def _site_path(project: Project) -> str:
    return project.source.site_table.path if project.source.site_table else ""
