"""The options for running the model, and for keeping scenarios."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QVBoxLayout, QWidget

from metapva_engine.analyses.model.monte_carlo import CAVEAT
from metapva_engine.model.run_options import Start
from metapva_engine.model.scenarios import Scenario
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_gui.pages.method_options import add_futures_option, add_level_option, add_seed_option
from metapva_gui.pages.threshold_options import add_threshold_options
from metapva_gui.widgets.basics import button, filled, tooltip
from metapva_gui.widgets.controls import prepare_field
from metapva_gui.widgets.form import OptionForm

STARTS: dict[Start, str] = {"sizes": "The patches' sizes", "equilibrium": "Long-run shares"}
LIST_HEIGHT = 110


def add_run_options(form: OptionForm) -> None:
    form.heading("The run")
    add_futures_option(form)
    add_start_option(form)
    add_threshold_options(form)
    form.note(f"The threshold and years are shared with the Risk page. {CAVEAT}")
    with form.folded("More about the run"):
        add_level_option(form)
        add_seed_option(form)


def add_start_option(form: OptionForm) -> None:
    form.choice(
        "Start from",
        "“Long-run shares” keeps the total, but spreads it as the model would after many years "
        "(its stochastic equilibrium). The diffusion curve assumes that start.",
        STARTS,
        get=lambda p: p.run.start,
        put=lambda p, start: replace(p.run, start=start),
    )


def add_scenario_options(form: OptionForm) -> None:
    form.heading("Scenarios")
    keeper = ScenarioKeeper(form)
    form.add(keeper, sync=keeper.show_project)
    add_run_options(form)


class ScenarioKeeper(QWidget):
    """Keeps the model under a name, and brings kept ones back."""

    def __init__(self, form: OptionForm) -> None:
        super().__init__()
        self._form = form
        self._names: list[str] = []
        self._name = QLineEdit(placeholderText="A name, such as “No action”")
        prepare_field(self._name, "Scenario name", "What to call the model as it now stands.")
        self._name.returnPressed.connect(self._keep)
        self._list = QListWidget()
        self._list.setFixedHeight(LIST_HEIGHT)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        prepare_field(self._list, "Scenarios", "The others are compared with the first.")
        keep = button("Keep this model", self._keep)
        keep.setToolTip(tooltip("Keeps a copy, to compare with the model after you change it."))
        self._restore = button("Bring back", self._bring_back)
        self._restore.setToolTip(
            tooltip("Replaces the model with this scenario's. Undo reverses it.")
        )
        self._remove = button("Remove", self._forget)
        self._remove.setToolTip(tooltip("Forgets this scenario. The model stays as it is."))
        row = filled(QHBoxLayout(), self._restore, self._remove)
        filled(QVBoxLayout(self), self._name, keep, self._list, row, gap=6)

    def show_project(self, project: Project) -> None:
        names = [each.name for each in project.scenarios.kept]
        if names != self._names:
            self._names = names
            self._list.clear()
            self._list.addItems(names)
            self._list.setCurrentRow(len(names) - 1)
        for part in (self._list, self._restore, self._remove):
            part.setVisible(bool(names))

    def _keep(self) -> None:
        name, before = self._name.text(), len(self._names)
        self._form.commit(self._list, lambda p: p.scenarios.keeping(name, p.require_model()))
        if len(self._names) > before:
            self._name.clear()

    def _bring_back(self) -> None:
        self._form.commit(self._list, lambda p: self._chosen(p).model)

    def _forget(self) -> None:
        self._form.commit(self._list, lambda p: p.scenarios.without(self._chosen(p).name))

    def _chosen(self, project: Project) -> Scenario:
        if self._list.currentRow() < 0:
            raise InputError("First click a scenario in the list.")
        return project.scenarios.kept[self._list.currentRow()]
