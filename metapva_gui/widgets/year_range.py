"""The first and last year of the series."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QWidget

from metapva_engine.data.series import Series
from metapva_engine.project.project import Project
from metapva_gui.widgets.basics import filled
from metapva_gui.widgets.controls import NumberBox, prepare_field
from metapva_gui.widgets.form import OptionForm

TIP = "Only counts in these years are used. A longer span says more, but fewer sites are complete."


class YearRange(QWidget):
    """Until the user chooses years, it shows those that the engine picked."""

    def __init__(self, form: OptionForm) -> None:
        super().__init__()
        self._form = form
        self._boxes = (NumberBox(0, 9999), NumberBox(0, 9999))
        for end, name in enumerate(("First year", "Last year")):
            prepare_field(self._boxes[end], name, TIP)
            self._boxes[end].valueChanged.connect(partial(self._edit, end))
        filled(QHBoxLayout(self), *self._boxes, gap=4)

    def show_project(self, project: Project) -> None:
        if project.series.years:
            self._show(project.series.years)

    def show_series(self, series: Series | None) -> None:
        project = self._form.workspace.project
        span = series or project.counts
        if span and not project.series.years:
            self._show((span.first_year, span.last_year))

    def _show(self, years: tuple[int, int]) -> None:
        for box, year in zip(self._boxes, years, strict=True):
            # Setting even the same value would wipe out a year that is being typed.
            if box.value() != year:
                with QSignalBlocker(box):
                    box.setValue(year)

    def _edit(self, end: int, value: float) -> None:
        year, other = round(value), round(self._boxes[1 - end].value())
        years = (min(other, year), year) if end else (year, max(other, year))
        self._form.commit(self._boxes[end], lambda p: replace(p.series, years=years), merge=True)
