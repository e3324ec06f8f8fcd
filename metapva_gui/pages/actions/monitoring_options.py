"""The options for planning the counts."""

from dataclasses import replace
from typing import Any

from metapva_engine.analyses.actions.monitoring import REPEATS, SCHEDULES
from metapva_engine.analyses.actions.monitoring_text import (
    Counting,
    analyse_counting,
    counting_inputs,
    schedule_name,
)
from metapva_engine.importing.money import money_text, typed_money
from metapva_engine.project.project import Project
from metapva_engine.risk.action_options import ActionOptions
from metapva_engine.risk.monitoring_options import DECLINE_LIMITS, GOAL_LIMITS, YEAR_LIMITS, Change
from metapva_gui.computation import Analysis
from metapva_gui.pages.method_options import add_level_option, add_seed_option
from metapva_gui.pages.series_options import add_series_options
from metapva_gui.pages.whole_numbers import whole
from metapva_gui.widgets.form import OptionForm

COUNTING = Analysis[Counting](analyse_counting, counting_inputs)
CHANGES: dict[Change, str] = {
    "these-years": "The years counted",
    "long-term": "The long-term trend",
}


def add_counting_options(form: OptionForm) -> None:
    _add_goal(form)
    _add_design(form)
    _add_variances(form)
    with form.when(lambda p: p.counts is not None):
        form.heading("Based on")
        add_series_options(form)
    with form.folded():
        add_level_option(form)
        add_seed_option(form)


def _add_goal(form: OptionForm) -> None:
    form.heading("What to detect")
    form.percent(
        "A decline of",
        "The fall in the total that must not be missed. It goes on at that pace while you count.",
        (0.01, DECLINE_LIMITS[1]),
        get=lambda p: p.actions.monitoring.decline,
        put=lambda p, decline: _planning(p, decline=decline),
    )
    form.integer(
        "Over",
        "The decline runs from the first of this many years to the last. Slower is harder to see.",
        YEAR_LIMITS,
        get=lambda p: p.actions.monitoring.over,
        put=lambda p, over: _planning(p, over=over, within=max(over, p.actions.monitoring.within)),
        suffix=" years",
    )
    form.choice(
        "In",
        "Show that the total fell in the years counted, or that its long-term trend μ is downward. "
        "Good and bad years limit only the second, and it takes far longer.",
        CHANGES,
        get=lambda p: p.actions.monitoring.change,
        put=lambda p, change: _planning(p, change=change),
    )
    form.percent(
        "Chance",
        "How sure you want to be of detecting it. Surer takes more counting.",
        GOAL_LIMITS,
        get=lambda p: p.actions.monitoring.goal,
        put=lambda p, goal: _planning(p, goal=goal),
    )
    form.integer(
        "Wait at most",
        "The longest survey to consider. A longer one can be cheaper, but more is lost by then.",
        YEAR_LIMITS,
        get=lambda p: p.actions.monitoring.within,
        put=lambda p, within: _planning(p, within=within),
        suffix=" years",
    )


def _add_design(form: OptionForm) -> None:
    form.heading("How to count")
    form.optional_number(
        "Sites counted",
        "The largest ones are taken first. The total still includes those that are not counted.",
        get=lambda p: p.actions.monitoring.sites,
        put=lambda p, sites: _planning(p, sites=whole(sites)),
    ).setPlaceholderText("all")
    form.choice(
        "Schedule",
        "With rotating panels, a third of the sites is counted each year, in turn.",
        _schedules,
        get=lambda p: (p.actions.monitoring.every, p.actions.monitoring.rotating),
        put=lambda p, schedule: _planning(p, every=schedule[0], rotating=schedule[1]),
    )
    form.choice(
        "Better counts",
        "Four independent counts in a year halve the counting error. So might a better method.",
        lambda p: {n: _repeats_name(n) for n in sorted({*REPEATS, p.actions.monitoring.repeats})},
        get=lambda p: p.actions.monitoring.repeats,
        put=lambda p, repeats: _planning(p, repeats=repeats),
    )
    form.text(
        "Price of a visit",
        "Of one count at one site. With a price, the answer is the cheapest design.",
        get=_price_text,
        put=_with_price,
    ).setPlaceholderText("such as $500")


def _add_variances(form: OptionForm) -> None:
    form.heading("How much counts vary")
    form.optional_number(
        "Yearly σ²",
        "The variance of a site's real yearly log growth. Blank takes the project's own.",
        get=lambda p: p.actions.monitoring.sigma2,
        put=lambda p, sigma2: _planning(p, sigma2=sigma2),
    ).setPlaceholderText("the project's own")
    with form.when(lambda p: p.actions.monitoring.sigma2 is not None):
        form.percent(
            "Shared",
            "How much of that all sites share. What they do not share averages out of the total.",
            (0, 1),
            get=lambda p: p.actions.monitoring.correlation,
            put=lambda p, correlation: _planning(p, correlation=correlation),
        )
    form.optional_number(
        "Counting error",
        "The SD of a log count: 0.2 is about 20% either way. Blank takes the project's own.",
        get=lambda p: p.actions.monitoring.error_sd,
        put=lambda p, error: _planning(p, error_sd=error),
    ).setPlaceholderText("the project's own")


def _schedules(project: Project) -> dict[tuple[int, bool], str]:
    options = project.actions.monitoring
    offered = (*SCHEDULES, (options.every, options.rotating))
    return {schedule: schedule_name(*schedule).capitalize() for schedule in offered}


def _repeats_name(repeats: int) -> str:
    return "No: count once" if repeats == 1 else f"Count {repeats} times"


def _price_text(project: Project) -> str:
    price = project.actions.monitoring.visit_price
    return "" if price is None else money_text(price, project.actions.funding.currency)


def _with_price(project: Project, text: str) -> ActionOptions:
    money = typed_money(text)
    funding = project.actions.funding.in_currency(money.currency if money else "")
    return replace(_planning(project, visit_price=money.amount if money else None), funding=funding)


def _planning(project: Project, **changes: Any) -> ActionOptions:
    return replace(project.actions, monitoring=replace(project.actions.monitoring, **changes))
