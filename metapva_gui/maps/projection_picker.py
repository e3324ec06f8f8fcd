"""Choosing a projection by a few words of its name."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from metapva_engine.geography.projections import DEGREES, find_projections
from metapva_gui.jobs import Job
from metapva_gui.widgets.basics import filled, tooltip
from metapva_gui.widgets.controls import prepare_field
from metapva_gui.workspace import Workspace

USUAL = {"": "Not known: use a flat map", DEGREES: "Latitude and longitude (WGS 84)"}
FIND_TIP = "Type its EPSG code, or words of its name or area, such as “UTM 10N” or “BC Albers”."
LIST_HEIGHT = 112


class ProjectionPicker(QWidget):
    chosen = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._own, self._codes = workspace, dict[str, str](), list[str]()
        self._current = ""
        self._find = QLineEdit(placeholderText="Search, such as UTM 10N", clearButtonEnabled=True)
        prepare_field(self._find, "Find a projection", FIND_TIP)
        self._list = QListWidget()
        self._list.setFixedHeight(LIST_HEIGHT)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        prepare_field(self._list, "Projections", "Click one, and see where the file lands.")
        filled(QVBoxLayout(self), self._find, self._list, gap=4)
        self._find.textChanged.connect(self._search)
        self._list.currentRowChanged.connect(self._choose)

    def show_current(self, crs: str, name: str) -> None:
        """Each that has been in use stays on offer, the file's own among them."""
        self._current = crs
        if crs not in USUAL:
            self._own.setdefault(crs, name[:1].upper() + name[1:])
        if not self._find.text().strip():
            self._offer(self._own | USUAL)

    def stop(self) -> None:
        self._workspace.runner.cancel(self)

    def _search(self, words: str) -> None:
        self.stop()
        if not words.strip():
            self._offer(self._own | USUAL)
            return
        job = Job(
            label="Searching",
            work=partial(find_projections, words),
            on_result=self._offer,
            on_error=self._workspace.report_failure,
        )
        self._workspace.runner.submit(self, job)

    def _offer(self, names: dict[str, str]) -> None:
        self._codes = []
        self._list.clear()
        for name in names.values() or ["None matches. Try fewer words."]:
            item = QListWidgetItem(name, self._list)
            item.setToolTip(tooltip(name))
            if not names:
                item.setFlags(Qt.ItemFlag.NoItemFlags)
        if self._current in names:
            self._list.setCurrentRow(list(names).index(self._current))
        self._codes = list(names)

    def _choose(self, row: int) -> None:
        if 0 <= row < len(self._codes):
            self._current = self._codes[row]
            self.chosen.emit(self._current)
