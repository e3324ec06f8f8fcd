"""The options of “Manager's view”: which patches and years are counted, and how well."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractListModel, Qt
from PySide6.QtWidgets import QHBoxLayout, QListView, QVBoxLayout, QWidget

from metapva_engine.analyses.model.managers_view import managers_view, surveyed_names, view_inputs
from metapva_engine.model.run_options import LATEST_SURVEY, RunOptions
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages.method_options import add_method_option, add_seed_option
from metapva_gui.pages.model.running_options import add_start_option
from metapva_gui.widgets.basics import button, filled
from metapva_gui.widgets.controls import prepare_field
from metapva_gui.widgets.form import OptionForm
from metapva_gui.widgets.table import TOP_LEVEL, Index, Role

MANAGERS_VIEW = Analysis(managers_view, view_inputs)
LIST_HEIGHT = 170


def add_survey_options(form: OptionForm) -> None:
    form.heading("What the manager counts")
    chooser = PatchChooser(form)
    form.add(chooser, sync=chooser.show_project)
    form.integer(
        "From year",
        "The first year of counting. The model starts in year 0.",
        (0, LATEST_SURVEY),
        get=lambda p: p.run.survey.years[0],
        put=lambda p, first: _surveying(p, years=(first, max(first, p.run.survey.years[1]))),
    )
    form.integer(
        "To year",
        "The last year of counting. Trouble at the sources shows late in the sinks.",
        (0, LATEST_SURVEY),
        get=lambda p: p.run.survey.years[1],
        put=lambda p, last: _surveying(p, years=(min(last, p.run.survey.years[0]), last)),
    )
    form.percent(
        "Counting error",
        "About how far a count strays from the truth (the standard deviation of its log). "
        "More error hides trends.",
        (0, 2),
        get=lambda p: p.run.survey.error,
        put=lambda p, error: _surveying(p, error=error),
    )
    form.result_button(
        "Analyse these counts…",
        "Opens these simulated counts as a new project.",
        MANAGERS_VIEW,
        lambda view: form.workspace.start_project(view.project, "estimate"),
    )
    with form.folded("More about the counts"):
        add_method_option(form)
        add_start_option(form)
        add_seed_option(form)


def _surveying(project: Project, **changes: Any) -> RunOptions:
    return replace(project.run, survey=replace(project.run.survey, **changes))


class PatchChooser(QWidget):
    def __init__(self, form: OptionForm) -> None:
        super().__init__()
        self._form = form
        self._ticks = _Ticks(self)
        self._list = QListView(uniformItemSizes=True)
        self._list.setModel(self._ticks)
        self._list.setFixedHeight(LIST_HEIGHT)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        prepare_field(self._list, "Counted patches", "The manager sees only the ticked patches.")
        every = button("All", lambda: self.choose(self._ticks.names))
        none = button("None", lambda: self.choose(()))
        filled(QVBoxLayout(self), self._list, filled(QHBoxLayout(), every, none), gap=6)

    def show_project(self, project: Project) -> None:
        model = project.model
        if model is None:
            self._ticks.show((), ())
        else:
            self._ticks.show(model.patches.names, surveyed_names(model, project.run.survey))

    def choose(self, names: tuple[str, ...]) -> None:
        self._form.commit(self._list, lambda project: _surveying(project, patches=names))


class _Ticks(QAbstractListModel):
    """A model and not list items, since there may be thousands of patches."""

    def __init__(self, chooser: PatchChooser) -> None:
        super().__init__(chooser)
        self._chooser = chooser
        self.names: tuple[str, ...] = ()
        self._ticked: set[str] = set()

    def show(self, names: tuple[str, ...], ticked: tuple[str, ...]) -> None:
        self._ticked = set(ticked)
        if names != self.names:
            self.beginResetModel()
            self.names = names
            self.endResetModel()
        elif names:
            self.dataChanged.emit(self.index(0), self.index(len(names) - 1))

    def rowCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.names)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        name = self.names[index.row()]
        if role == Role.CheckStateRole:
            return Qt.CheckState.Checked if name in self._ticked else Qt.CheckState.Unchecked
        return name if role == Role.DisplayRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        ticked = self._ticked ^ {self.names[index.row()]}
        self._chooser.choose(tuple(name for name in self.names if name in ticked))
        return True
