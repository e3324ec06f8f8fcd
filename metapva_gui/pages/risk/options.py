"""The options of the Risk page's tabs."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from metapva_engine import phrases
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_engine.risk.criteria_options import CriteriaOptions
from metapva_engine.risk.options import LONGEST_HORIZON
from metapva_gui.pages.risk_options import add_prior_options, add_range_options, may_choose_prior
from metapva_gui.pages.whole_numbers import whole
from metapva_gui.widgets.form import OptionForm

SHARES = (0.0001, 0.9999)


def add_support_options(form: OptionForm) -> None:
    form.heading("Data support")
    form.number(
        "λ below",
        "The sentence gives the probability, given the data, that λ is below this value.",
        (0.01, 100),
        get=lambda p: p.risk.growth_of_interest,
        put=lambda p, rate: replace(p.risk, growth_of_interest=rate),
        decimals=3,
        step=0.01,
    )
    add_range_options(form)


def add_comparison_options(form: OptionForm) -> None:
    # While that prior is the one in use, its fields are among the page's own options.
    with form.when(lambda p: p.risk.support.method != "informative" and may_choose_prior(p)):
        form.heading("Informative prior")
        add_prior_options(form)


def add_site_options(form: OptionForm) -> None:
    form.heading("Integrated risk")
    form.text(
        "Baseline",
        "Years when the sites were healthy, such as 1960-1975. Integrated risk compares the last "
        "count with theirs, so better years raise it.",
        get=lambda p: phrases.year_span(*p.risk.baseline) if p.risk.baseline else "",
        put=lambda p, text: replace(p.risk, baseline=_parse_years(text)),
    ).setPlaceholderText("first third of the years")


def add_joint_options(form: OptionForm) -> None:
    form.heading("Sites together")
    form.optional_number(
        "At least",
        "How many sites must reach the threshold. The more, the less likely it is.",
        get=lambda p: p.risk.sites_at_risk,
        put=lambda p, sites: replace(p.risk, sites_at_risk=whole(sites)),
    ).setPlaceholderText("half of the sites")
    form.button(
        "Choose the model…",
        "These risks come from the model of several populations on the Estimate page.",
        lambda: form.workspace.place_requested.emit("estimate/populations"),
    )


def add_recovery_options(form: OptionForm) -> None:
    form.heading("Survival")
    add_size_options(form)
    form.percent(
        "Risk at most",
        "The highest acceptable probability of extinction. Lower is stricter.",
        SHARES,
        get=lambda p: p.criteria.survival_risk,
        put=lambda p, risk: replace(p.criteria, survival_risk=risk),
    )
    _add_years(form, "survival_years", ("Short term", "Long term"), "must stay that low")
    form.heading("Recovery")
    form.optional_number(
        "Target",
        "The size that counts as recovered, in the units of the counts. Higher is harder to reach.",
        get=lambda p: p.criteria.recovery_target,
        put=lambda p, target: replace(p.criteria, recovery_target=target),
    ).setPlaceholderText("enter a size")
    form.percent(
        "Chance",
        "The lowest acceptable probability of reaching the target. Higher is stricter.",
        SHARES,
        get=lambda p: p.criteria.recovery_chance,
        put=lambda p, chance: replace(p.criteria, recovery_chance=chance),
    )
    _add_years(form, "recovery_years", ("Reached in", "And in"), "of recovery is judged")
    with form.folded("More criteria"):
        _add_further_criteria(form)


def _add_further_criteria(form: OptionForm) -> None:
    form.integer(
        "Mean over",
        "The target is for the geometric mean of this many years. More years smooth out luck.",
        (1, 100),
        get=lambda p: p.criteria.mean_years,
        put=lambda p, years: replace(p.criteria, mean_years=years),
        suffix=" years",
    )
    form.number(
        "λ at least",
        "The growth rate that the growth criterion asks for. 1 is a stable population.",
        (0.1, 10),
        get=lambda p: p.criteria.growth_target,
        put=lambda p, rate: replace(p.criteria, growth_target=rate),
        decimals=3,
        step=0.01,
    )
    form.percent(
        "With support",
        "The support that the data must give to that growth rate. Higher is stricter.",
        SHARES,
        get=lambda p: p.criteria.growth_chance,
        put=lambda p, chance: replace(p.criteria, growth_chance=chance),
    )


def add_size_options(form: OptionForm) -> None:
    form.optional_number(
        "Mature animals",
        "How many can breed today. Fewer means more risk. Leave it blank to use today's size, "
        "unless the counts are an index.",
        get=lambda p: p.criteria.mature,
        put=lambda p, mature: replace(p.criteria, mature=mature),
    ).setPlaceholderText("today's size")
    form.number(
        "Extinct at",
        "The number at which the population is as good as lost. One understates the risk.",
        (0.01, LARGEST_COUNT),
        get=lambda p: p.criteria.extinct_at,
        put=lambda p, size: replace(p.criteria, extinct_at=size),
    )


def _add_years(form: OptionForm, setting: str, labels: tuple[str, str], what: str) -> None:
    def get(index: int, project: Project) -> int:
        return int(getattr(project.criteria, setting)[index])

    def put(index: int, project: Project, years: int) -> CriteriaOptions:
        pair: Any = tuple(years if each == index else get(each, project) for each in (0, 1))
        return replace(project.criteria, **{setting: pair})

    for index, label in enumerate(labels):
        form.integer(
            label,
            f"One of the two periods over which the probability {what}.",
            (1, LONGEST_HORIZON),
            get=partial(get, index),
            put=partial(put, index),
            suffix=" years",
        )


def _parse_years(text: str) -> tuple[int, int] | None:
    if not text.strip():
        return None
    if found := re.fullmatch(r"\s*(\d{1,4})\s*(?:[-–: ]|to)\s*(\d{1,4})\s*", text):
        return int(found[1]), int(found[2])
    raise InputError(f"“{text}” is not a span of years. Write it like 1960-1975.")
