"""The options for trying an intervention and for spending a budget."""

from dataclasses import replace
from operator import attrgetter
from typing import Any

from metapva_engine import phrases
from metapva_engine.analyses.sensitivity.intervention import Proposal, Trial, selecting
from metapva_engine.analyses.sensitivity.intervention_rate import WHAT_RATE_MEANS, is_degrading
from metapva_engine.analyses.sensitivity.spending import Spending, full_cost, usual_budget
from metapva_engine.model.sensitivity_options import CHANGE_LIMITS, SensitivityOptions, Treatment
from metapva_engine.notices import Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.action_options import ActionOptions, with_growth_plan
from metapva_engine.risk.options import LONGEST_HORIZON
from metapva_gui.computation import Analysis
from metapva_gui.pages.sensitivity.analyses import SPENDING, TRIAL
from metapva_gui.pages.sensitivity.options import add_simulated_risk_options
from metapva_gui.widgets.form import OptionForm

Selection = tuple[str, ...] | None

TREATMENTS: dict[Treatment, str] = {
    "improve": "Improve them",
    "degrade": "Degrade them",
    "remove": "Remove them",
}
MOST_LISTED_PATCHES = 200
NEEDS_ESTIMATE = "To weigh it, open counts or type in an estimate."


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
        form.percent(
            "By",
            "The change in their yearly growth factor: 10% better takes 0.90 to 0.99.",
            CHANGE_LIMITS,
            get=lambda p: p.sensitivity.intervention.change,
            put=lambda p, change: _intervening(p, change=change),
        )
    form.note("Click or drag on the map to select patches. Shift adds more.")
    _add_sending_button(form, TRIAL)
    add_simulated_risk_options(form)
    with form.when(is_degrading):
        form.note(WHAT_RATE_MEANS)


def add_budget_options(form: OptionForm) -> None:
    form.heading("The budget")
    amount = form.optional_number(
        "Budget",
        "In the units of the patches' costs. Blank is a tenth of what all patches could take.",
        get=lambda p: p.sensitivity.budget.amount,
        put=lambda p, amount: _budgeting(p, amount=amount),
    )
    form.percent(
        "Cap per patch",
        "The most by which a patch's yearly growth factor can rise. A lower cap spreads the money.",
        CHANGE_LIMITS,
        get=lambda p: p.sensitivity.budget.cap,
        put=lambda p, cap: _budgeting(p, cap=cap),
    )

    def explain(project: Project) -> str:
        model, cap = project.model, project.sensitivity.budget.cap
        amount.setPlaceholderText(phrases.number(usual_budget(model, cap)) if model else "")
        text = "Money is in the units of the Cost layer on the Model page. Making a patch's "
        text += "growth 1% better takes about a hundredth of its cost."
        if model:
            text += (
                f" Bringing every patch to the cap takes {phrases.number(full_cost(model, cap))}."
            )
        return text

    form.note(explain)
    _add_sending_button(form, SPENDING)
    with form.when(is_degrading):
        form.heading("Degradation")
        form.integer(
            "Look ahead",
            "The further ahead, the less a degrading patch is worth. Risks use these years too.",
            (0, LONGEST_HORIZON),
            get=lambda p: p.risk.horizon,
            put=lambda p, horizon: replace(p.risk, horizon=horizon),
            suffix=" years",
        )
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


def _budgeting(project: Project, **changes: Any) -> SensitivityOptions:
    return replace(project.sensitivity, budget=replace(project.sensitivity.budget, **changes))


def _add_sending_button(form: OptionForm, analysis: Analysis[Any]) -> None:
    workspace = form.workspace

    def send(result: Trial | Spending) -> None:
        if plan := result.proposal:
            form.commit(sender, lambda project: add(project, plan))

    def add(project: Project, plan: Proposal) -> ActionOptions:
        """A change too large for a plan is refused before the page turns."""
        actions = with_growth_plan(project.actions, plan.name, plan.change_in_mu)
        workspace.place_requested.emit("actions/plans")
        if project.counts is None and not project.typed.in_use:
            workspace.announced.emit(Notice(f"{plan.name} is now a plan. {NEEDS_ESTIMATE}", "note"))
        return actions

    tip = "Adds this change in λ as a plan, to weigh against others."
    sender = form.result_button("Send to Actions", tip, analysis, send, attrgetter("proposal"))
