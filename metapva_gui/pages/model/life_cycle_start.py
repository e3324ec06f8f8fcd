"""The ways to begin a life cycle, shown while there is none."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFormLayout, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from metapva_engine.model.stages.editing import with_life_cycle
from metapva_engine.model.stages.life_cycle import MOST_STAGES, LifeCycle
from metapva_engine.model.stages.templates import TEMPLATES, Answers, from_answers
from metapva_engine.notices import Notice
from metapva_gui.pages.model.background import build
from metapva_gui.pages.model.files import MATRIX_TIP, as_life_cycle_of, import_cells, paste_cells
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.widgets.controls import NumberBox, prepare_field
from metapva_gui.workspace import Workspace

# For each answer: its question, what it means, and its most. Those that stop at 100 are in %.
QUESTIONS = {
    "breeding_age": ("Age at first breeding", "In years.", MOST_STAGES),
    "young": ("Young per female each year", "Of both sexes, over all adult females.", 1e6),
    "first_survival": ("Survival of the first year", "From birth to nearly one year old.", 100),
    "young_survival": ("Yearly survival until adult", "From age 1 to first breeding.", 100),
    "adult_survival": ("Yearly survival of adults", "0 for those that breed once and die.", 100),
    "variation": (
        "Variation between years",
        "The SD of each birth rate as a share of it, and of survival as a share of the lesser of "
        "survival and mortality. More means more risk.",
        100,
    ),
}
SHARES = ("first_survival", "young_survival", "adult_survival", "variation")
FEMALES = "This life cycle follows females only, so sizes and capacities are of females."
MADE_UP = "A template's rates are made up. Replace them with your own."


class LifeCycleStart(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._fields: dict[str, NumberBox] = {}
        own = filled(QVBoxLayout(), label("Answer a few questions", "section"), self._questions())
        own.addWidget(button("Make the life cycle", self._from_answers, "primary"))
        own.addStretch()
        others = filled(
            QVBoxLayout(), label("Or start from your matrix", "section"), self._matrix()
        )
        others.addWidget(label("Or from a template, with made-up rates", "section"))
        others.addLayout(self._templates())
        others.addStretch()
        filled(QHBoxLayout(self), own, others, margin=16, gap=32)

    def _questions(self) -> QFormLayout:
        form = QFormLayout()
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, (question, tip, most) in QUESTIONS.items():
            is_age, is_share = name == "breeding_age", name in SHARES
            field = self._fields[name] = NumberBox(is_age, most, 0 if is_age else 4, "%" * is_share)
            field.setValue(getattr(Answers(), name) * (100 if is_share else 1))
            prepare_field(field, question, tip)
            field.setMinimumWidth(90)
            form.addRow(question, field)
        return form

    def _matrix(self) -> QHBoxLayout:
        row = filled(QHBoxLayout())
        for text, take in (("Paste matrix", paste_cells), ("Import matrix…", import_cells)):
            opener = button(text, partial(take, self._workspace, "matrix", as_life_cycle_of))
            opener.setToolTip(tooltip(MATRIX_TIP))
            row.addWidget(opener)
        return row

    def _templates(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(6)
        for place, (name, make) in enumerate(TEMPLATES.items()):
            opener = button(name, partial(self._begin, make, MADE_UP), "choice")
            grid.addWidget(opener, *divmod(place, 2))
        return grid

    def _from_answers(self) -> None:
        for field in self._fields.values():
            field.interpretText()
        values = {
            name: round(field.value() / (100 if name in SHARES else 1), 10)
            for name, field in self._fields.items()
        }
        age = round(values.pop("breeding_age"))
        self._begin(lambda: from_answers(Answers(breeding_age=age, **values)), FEMALES)

    def _begin(self, make: Callable[[], LifeCycle], remark: str) -> None:
        model = self._workspace.project.model
        build(
            self._workspace,
            "Making the life cycle",
            "new life cycle",
            lambda: with_life_cycle(model, make()).with_notices(Notice(remark, "note")),
        )
