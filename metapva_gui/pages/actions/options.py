"""The Actions page's options."""

from dataclasses import replace

from metapva_engine.risk.action_options import Goal
from metapva_gui.pages.method_options import add_futures_option
from metapva_gui.pages.risk_options import add_range_options, add_risk_options
from metapva_gui.pages.series_options import add_generation_time_option
from metapva_gui.widgets.form import OptionForm

GOALS: dict[Goal, str] = {"growth": "A growth rate", "risk": "A low risk"}


def add_options(form: OptionForm) -> None:
    with form.except_on("actions/budget", "actions/plan-counts"):
        form.heading("Life history")
        add_generation_time_option(form)
    with form.except_on("actions/plan-counts"):
        add_risk_options(form)
        with form.when(lambda p: p.model is not None):
            form.heading("In the model")
            add_futures_option(form)


def add_goal_options(form: OptionForm) -> None:
    _add_goal(form)
    form.percent(
        "Confidence",
        "How sure you want to be of reaching the goal. Surer needs a larger gain.",
        (0.01, 0.99),
        get=lambda p: p.actions.confidence,
        put=lambda p, confidence: replace(p.actions, confidence=confidence),
    )


def add_decision_options(form: OptionForm) -> None:
    _add_goal(form)
    add_range_options(form)


def _add_goal(form: OptionForm) -> None:
    form.heading("What would be enough")
    form.choice(
        "Goal",
        "Aim for a long-term growth rate, or for a low risk of reaching the threshold set below.",
        GOALS,
        get=lambda p: p.actions.goal,
        put=lambda p, goal: replace(p.actions, goal=goal),
    )
    with form.when(lambda p: p.actions.goal == "growth"):
        form.number(
            "Target λ",
            "The growth rate to reach. 1 is a stable population; higher needs a larger gain.",
            (0.1, 10),
            get=lambda p: p.actions.target_growth,
            put=lambda p, rate: replace(p.actions, target_growth=rate),
            decimals=3,
            step=0.01,
        )
    with form.when(lambda p: p.actions.goal == "risk"):
        form.percent(
            "Risk under",
            "The highest acceptable risk. Lower needs a larger gain.",
            (0.0001, 0.9999),
            get=lambda p: p.actions.target_risk,
            put=lambda p, risk: replace(p.actions, target_risk=risk),
        )
