"""The options for spending a budget."""

from dataclasses import replace
from typing import Any

from metapva_engine.analyses.actions.budget import Funded, analyse_budget, budget_inputs
from metapva_engine.analyses.actions.spending import Spending
from metapva_engine.analyses.sensitivity.intervention_rate import WHAT_RATE_MEANS, is_degrading
from metapva_engine.importing.money import money_text, typed_money
from metapva_engine.model.sensitivity_options import CHANGE_LIMITS, SensitivityOptions
from metapva_engine.project.project import Project
from metapva_engine.risk.action_options import ActionOptions
from metapva_engine.risk.funding_options import CostBuys, SpentOn
from metapva_gui.computation import Analysis
from metapva_gui.pages.sending import add_sending_button
from metapva_gui.widgets.form import OptionForm

BUDGET = Analysis[Funded | Spending](analyse_budget, budget_inputs)
SPENT_ON: dict[SpentOn, str] = {"projects": "Whole projects", "patches": "Patches, any sum"}
COST_BUYS: dict[CostBuys, str] = {"percent": "1% more growth", "mu": "A rise of 1 in μ"}


def add_budget_options(form: OptionForm) -> None:
    form.heading("The budget")
    amount = form.text(
        "Budget",
        "Such as $500,000, 500k or 1.2M. Blank is half of the projects' prices, or a tenth of what "
        "all patches could take.",
        get=_budget_text,
        put=_with_budget,
    )
    amount.setPlaceholderText("such as $500,000")
    form.choice(
        "Spend on",
        "Fund whole projects from a list, or share the money among patches by their costs.",
        SPENT_ON,
        get=lambda p: p.actions.funding.spent_on,
        put=lambda p, spent_on: _funding(p, spent_on=spent_on),
    )
    with form.when(lambda p: p.actions.funding.spent_on == "patches"):
        form.choice(
            "A cost buys",
            "What a patch's cost is the price of. Give costs on the Model page, or to sites on the "
            "Data page.",
            COST_BUYS,
            get=lambda p: p.actions.funding.cost_buys,
            put=lambda p, buys: _funding(p, cost_buys=buys),
        )
        form.percent(
            "Cap per patch",
            "The most by which a patch's yearly growth can rise. A lower cap spreads the money.",
            CHANGE_LIMITS,
            get=lambda p: p.sensitivity.budget.cap,
            put=lambda p, cap: _sharing(p, cap=cap),
        )
    add_sending_button(form, "Add to Plans", BUDGET)
    with form.when(is_degrading):
        form.note(WHAT_RATE_MEANS)


def _budget_text(project: Project) -> str:
    funding = project.actions.funding
    amount = funding.budget if funding.spent_on == "projects" else project.sensitivity.budget.amount
    return "" if amount is None else money_text(amount, funding.currency)


def _with_budget(project: Project, text: str) -> tuple[ActionOptions, SensitivityOptions]:
    """One budget serves both ways of spending, though patches cannot share a budget of 0."""
    money, funding = typed_money(text), project.actions.funding
    amount, currency = (money.amount, money.currency) if money else (None, "")
    actions = replace(
        project.actions, funding=replace(funding.in_currency(currency), budget=amount)
    )
    shared = amount if funding.spent_on == "patches" else amount or None
    return actions, _sharing(project, amount=shared)


def _funding(project: Project, **changes: Any) -> ActionOptions:
    return replace(project.actions, funding=replace(project.actions.funding, **changes))


def _sharing(project: Project, **changes: Any) -> SensitivityOptions:
    return replace(project.sensitivity, budget=replace(project.sensitivity.budget, **changes))
