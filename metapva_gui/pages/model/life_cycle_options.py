"""The options of the Life cycle tab."""

from dataclasses import replace
from functools import partial

from metapva_engine.analyses.model.life_cycle import shown_matrix
from metapva_engine.model.model import Model
from metapva_engine.model.stages import editing
from metapva_engine.model.stages.life_cycle import Distribution, Linked, Mating
from metapva_engine.project.project import Project
from metapva_gui.pages.model import files
from metapva_gui.pages.model.parts import CYCLE, MODEL, add_fold
from metapva_gui.pages.when import has_life_cycle
from metapva_gui.widgets.form import Get, OptionForm

USES = {False: "For different patches", True: "Years, drawn at random"}
LINKS: dict[Linked, str] = {"all": "Together", "rates": "Together, not capacity", "none": "Apart"}
DISTRIBUTIONS: dict[Distribution, str] = {"lognormal": "Lognormal", "normal": "Normal"}
MATINGS: dict[Mating, str] = {
    "none": "Mates never run short",
    "monogamous": "In pairs",
    "polygynous": "Males take several",
    "polyandrous": "Females take several",
}


def add_life_cycle_options(form: OptionForm) -> None:
    form.heading("Life cycle")
    with form.when(lambda p: not has_life_cycle(p)):
        form.note("Without one, all individuals are alike, and each patch has one growth rate.")
    with form.when(has_life_cycle):
        with form.when(lambda p: len(CYCLE.of(p).rates) > 1):
            _add_matrix_options(form)
        add_fold(form, "Paste or import", _add_import_options)
        add_fold(form, "Variation and mating", _add_variation_options, _add_mating_options)
        _add_edit(
            form, "Add a matrix", "A copy, for other patches or for another year.", _with_copy
        )
        _add_edit(
            form,
            "Remove life cycle",
            "To go back to one stage, or to start another. Undo brings it back.",
            lambda p: editing.without_life_cycle(MODEL.of(p)),
        )


def _add_edit(form: OptionForm, text: str, tip: str, change: Get[object]) -> None:
    field = form.button(text, tip, lambda: form.commit(field, change))


def _with_copy(project: Project) -> tuple[object, ...]:
    model = MODEL.of(project)
    longer = editing.add_rates(model, [model.cycle.rates[shown_matrix(project)]])
    return longer, replace(project.run, matrix_shown=len(model.cycle.rates))


def _changed_matrix(project: Project, **changes: object) -> Model:
    return editing.change_rates(MODEL.of(project), shown_matrix(project), **changes)


def _add_matrix_options(form: OptionForm) -> None:
    form.choice(
        "Matrices are",
        "Either each patch uses one, as set under “How patches differ”, or every patch draws one "
        "of them each year.",
        USES,
        get=lambda p: CYCLE.of(p).yearly,
        put=lambda p, yearly: CYCLE.changed(p, yearly=yearly),
    )
    form.choice(
        "Matrix",
        "The one to see and change.",
        lambda p: {index: each.name for index, each in enumerate(CYCLE.of(p).rates)},
        get=shown_matrix,
        put=lambda p, index: replace(p.run, matrix_shown=index),
    )
    form.text(
        "Its name",
        "Such as a year, or a kind of habitat.",
        get=lambda p: CYCLE.of(p).rates[shown_matrix(p)].name,
        put=lambda p, name: _changed_matrix(p, name=name.strip() or "Matrix"),
    )
    with form.when(lambda p: CYCLE.of(p).yearly):
        form.number(
            "Its weight",
            "A year with twice the weight comes up twice as often.",
            (0.001, 1e6),
            get=lambda p: CYCLE.of(p).rates[shown_matrix(p)].weight,
            put=lambda p, weight: _changed_matrix(p, weight=weight),
            decimals=3,
        )
    _add_edit(
        form,
        "Remove this matrix",
        "Patches that use it will use the first.",
        lambda p: editing.remove_rates(MODEL.of(p), shown_matrix(p)),
    )


def _add_import_options(form: OptionForm) -> None:
    workspace = form.workspace
    for noun, tip, use in (
        ("matrix", files.MATRIX_TIP, files.as_life_cycle_of),
        (
            "more matrices",
            "They join those there are, and need the same stages.",
            files.as_more_rates,
        ),
        ("SDs", "A matrix of the same shape, for the matrix on view.", files.as_sds),
    ):
        form.button(f"Paste {noun}", tip, partial(files.paste_cells, workspace, noun, use))
        form.button(f"Import {noun}…", tip, partial(files.import_cells, workspace, noun, use))


def _add_variation_options(form: OptionForm) -> None:
    with form.when(lambda p: has_life_cycle(p) and not CYCLE.of(p).yearly):
        field = form.optional_number(
            "Set all SDs",
            "In % of each birth rate, and of the lesser of survival and mortality.",
            get=lambda _: None,
            put=lambda p, percent: (
                editing.with_variation(MODEL.of(p), percent / 100)
                if percent is not None
                else MODEL.of(p)
            ),
        )
        field.setPlaceholderText("% of the rates")
        form.choice(
            "Rates vary",
            "Whether a bad year for survival is bad for births too, which raises the risk.",
            LINKS,
            get=lambda p: CYCLE.of(p).linked,
            put=lambda p, linked: CYCLE.changed(p, linked=linked),
        )
        form.choice(
            "As",
            "Normal rates are cut off at 0 and 1, which moves their means when SDs are large.",
            DISTRIBUTIONS,
            get=lambda p: CYCLE.of(p).distribution,
            put=lambda p, distribution: CYCLE.changed(p, distribution=distribution),
        )


def _add_mating_options(form: OptionForm) -> None:
    with form.when(has_life_cycle):
        form.choice(
            "Mating",
            "With male and female stages, births fall when mates are short. Mark the males "
            "under “Stages”.",
            MATINGS,
            get=lambda p: CYCLE.of(p).mating,
            put=lambda p, mating: CYCLE.changed(p, mating=mating),
        )
        with form.when(lambda p: CYCLE.of(p).mating.startswith("poly")):
            form.number(
                "Most mates",
                "How many mates one individual can have in a year.",
                (1, 1e6),
                get=lambda p: CYCLE.of(p).mates,
                put=lambda p, mates: CYCLE.changed(p, mates=mates),
            )
