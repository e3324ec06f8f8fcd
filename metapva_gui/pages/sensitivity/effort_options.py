"""The options for trying an intervention."""

from dataclasses import replace
from typing import Any

from metapva_engine.analyses.sensitivity.intervention import selecting
from metapva_engine.analyses.sensitivity.intervention_rate import WHAT_RATE_MEANS, is_degrading
from metapva_engine.model.sensitivity_options import CHANGE_LIMITS, SensitivityOptions, Treatment
from metapva_engine.project.project import Project
from metapva_gui.pages.sending import add_sending_button
from metapva_gui.pages.sensitivity.analyses import TRIAL
from metapva_gui.pages.sensitivity.options import add_rate_option, add_simulated_risk_options
from metapva_gui.widgets.form import OptionForm

Selection = tuple[str, ...] | None

TREATMENTS: dict[Treatment, str] = {
    "improve": "Improve them",
    "degrade": "Degrade them",
    "remove": "Remove them",
}
MOST_LISTED_PATCHES = 200


def add_intervention_options(form: OptionForm) -> None:
    form.heading("The intervention")
    form.choice(
        "Patches",
        "Or click or drag on the map. Shift adds to the selection, and Ctrl toggles.",
        _selections,
        get=lambda p: p.sensitivity.intervention.patches,
        put=selecting,
    )
    form.choice(
        "Action",
        "A removed patch loses all its individuals, and so do dispersers that arrive there.",
        TREATMENTS,
        get=lambda p: p.sensitivity.intervention.treatment,
        put=lambda p, treatment: _intervening(p, treatment=treatment),
    )
    with form.when(lambda p: p.sensitivity.intervention.treatment != "remove"):
        add_rate_option(form)
        form.percent(
            "By",
            "The change in their yearly growth factor: 10% better takes 0.90 to 0.99.",
            CHANGE_LIMITS,
            get=lambda p: p.sensitivity.intervention.change,
            put=lambda p, change: _intervening(p, change=change),
        )
    form.note("Click or drag on the map to select patches. Shift adds more.")
    add_sending_button(form, "Send to Actions", TRIAL)
    add_simulated_risk_options(form)
    with form.when(is_degrading):
        form.note(WHAT_RATE_MEANS)


def _selections(project: Project) -> dict[Selection, str]:
    offered: dict[Selection, str] = {None: "The top patch", (): "None"}
    if model := project.model:
        names = model.patches.names
        offered[names] = "All"
        for group, members in model.patches.members.items():
            offered.setdefault(tuple(names[index] for index in members), f"Group: {group}")
        for name in names if len(names) <= MOST_LISTED_PATCHES else ():
            offered[(name,)] = name
    if chosen := project.sensitivity.intervention.patches:
        offered.setdefault(chosen, f"{len(chosen):,} selected")
    return offered


def _intervening(project: Project, **changes: Any) -> SensitivityOptions:
    options = project.sensitivity
    return replace(options, intervention=replace(options.intervention, **changes))
