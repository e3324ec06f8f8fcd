"""Tick the sites that may enter the total."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QVBoxLayout, QWidget

from metapva_engine.project.project import Project
from metapva_gui.widgets.basics import button, filled
from metapva_gui.widgets.controls import prepare_field
from metapva_gui.widgets.form import OptionForm

HEIGHT = 260
State = Qt.CheckState


class SiteChooser(QWidget):
    def __init__(self, form: OptionForm) -> None:
        super().__init__()
        self._form = form
        self._sites: tuple[str, ...] = ()
        self._list = QListWidget()
        self._list.setUniformItemSizes(True)
        self._list.setFixedHeight(HEIGHT)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        prepare_field(self._list, "Sites", "Unticked sites are left out of the total.")
        self._list.itemChanged.connect(self._take_ticks)
        every = button("All", lambda: self._exclude(()))
        none = button("None", lambda: self._exclude(self._sites))
        filled(QVBoxLayout(self), self._list, filled(QHBoxLayout(), every, none))

    def show_project(self, project: Project) -> None:
        sites = project.counts.sites if project.counts else ()
        excluded = set(project.series.excluded)
        with QSignalBlocker(self._list):
            if sites != self._sites:
                self._sites = sites
                self._list.clear()
                self._list.addItems(sites)
            for row, site in enumerate(sites):
                self._list.item(row).setCheckState(
                    State.Unchecked if site in excluded else State.Checked
                )

    def _take_ticks(self) -> None:
        states = (self._list.item(row).checkState() for row in range(len(self._sites)))
        pairs = zip(self._sites, states, strict=True)
        self._exclude(tuple(site for site, state in pairs if state == State.Unchecked))

    def _exclude(self, sites: tuple[str, ...]) -> None:
        self._form.commit(self._list, lambda p: replace(p.series, excluded=sites))
