"""What the model's options share: access to one part of the model, and folds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Generic, TypeVar

from metapva_engine.model.model import Model
from metapva_engine.project.project import Project
from metapva_gui.widgets.form import OptionForm

S = TypeVar("S")


@dataclass(frozen=True)
class Part(Generic[S]):
    get: Callable[[Model], S]
    put: Callable[[Model, S], Model]

    def of(self, project: Project) -> S:
        return self.get(project.require_model())

    def changed(self, project: Project, **changes: object) -> Model:
        part: Any = self.of(project)
        return self.put(project.require_model(), replace(part, **changes))


MODEL = Part(lambda model: model, lambda _, new: new)
DISPERSAL = Part(lambda model: model.dispersal, lambda model, new: replace(model, dispersal=new))
YEARS = Part(lambda model: model.environment, lambda model, new: replace(model, environment=new))
HABITAT = Part(
    lambda model: model.habitat_growth, lambda model, new: replace(model, habitat_growth=new)
)
CROWDING = Part(lambda model: model.crowding, lambda model, new: replace(model, crowding=new))
CYCLE = Part(lambda model: model.cycle, lambda model, new: replace(model, life_cycle=new))
CATASTROPHES = Part(
    lambda model: model.catastrophes, lambda model, new: replace(model, catastrophes=new)
)


def add_fold(form: OptionForm, title: str, *fills: Callable[[OptionForm], None]) -> None:
    """Its options are made when it is first opened. There are enough to slow the page's opening."""
    inner = OptionForm(form.workspace)

    @cache
    def fill_once() -> None:
        # Rows that are added to a visible form show a moment later, whatever their conditions.
        inner.hide()
        with inner.when(lambda p: p.model is not None):
            for fill in fills:
                fill(inner)
        inner.refresh()
        inner.show()

    with form.folded(title):
        form.add(inner, sync=lambda _: fill_once())
