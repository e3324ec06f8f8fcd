"""The options that set the estimate and the threshold, shared by Risk and Actions."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import Trend
from metapva_engine.analyses.risk.basis import CAVEAT, estimate_inputs, standard_trend
from metapva_engine.analyses.risk.outlooks import RECORD_LIMITS, WHICH_TO_QUOTE
from metapva_engine.estimation.priors import SUPPORT_METHODS
from metapva_engine.estimation.typed import TypedEstimate, typed_methods
from metapva_engine.notices import InputError, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.action_options import ActionOptions
from metapva_engine.risk.options import HEADLINES, MOST_BOUNDS, RiskOptions
from metapva_engine.risk.outlooks.table import OUTLOOKS
from metapva_gui.computation import Analysis
from metapva_gui.pages.method_options import add_level_option, add_method_option, add_seed_option
from metapva_gui.pages.series_options import add_hatchery_option, add_series_options
from metapva_gui.pages.threshold_options import add_threshold_options
from metapva_gui.pages.when import has_model
from metapva_gui.widgets.form import OptionForm

TREND = Analysis(standard_trend, estimate_inputs)
TYPE_AN_ESTIMATE = Remedy("Type in an estimate", TypedEstimate(in_use=True))


def add_risk_options(form: OptionForm) -> None:
    # Where there is a model, a budget is weighed on that and not on the estimate.
    from_estimate = partial(form.except_on, "actions/budget", only_if=has_model)
    with from_estimate():
        _add_basis_options(form)
    # The Red List has thresholds and spans of its own.
    with form.except_on("risk/red-list"):
        form.heading("What counts as at risk")
        add_threshold_options(form)
        _add_size_option(form)
    with from_estimate():
        form.heading("The future")
        _add_outlook_option(form)
        with form.except_on("risk/red-list"):
            _add_headline_option(form)
            form.note(_outlook_note)
    form.heading("Uncertainty")
    with from_estimate():
        _add_support_options(form)
    with form.except_on("risk/drivers"):
        add_level_option(form)
    with form.folded():
        add_seed_option(form)


def _add_basis_options(form: OptionForm) -> None:
    form.heading("Based on")
    form.choice(
        "Source",
        "Estimate growth from the counts, or type in μ and σ² from a paper or report.",
        {False: "The counts", True: "A typed-in estimate"},
        get=lambda p: p.typed.in_use,
        put=lambda p, in_use: replace(p.typed, in_use=in_use),
    )
    with form.when(lambda p: p.counts is not None and not p.typed.in_use):
        add_series_options(form)
        add_hatchery_option(form)
        add_method_option(form)
    with form.when(lambda p: p.typed.in_use):
        _add_typed_options(form)


def may_choose_prior(project: Project) -> bool:
    return project.typed.in_use or project.estimate.estimator.has_priors


def add_prior_options(form: OptionForm) -> None:
    form.optional_number(
        "Typical σ²",
        "The σ² known from similar populations. The informative prior pulls this population's σ² "
        "towards it. Leave it blank to use the other sites' estimates.",
        get=lambda p: p.risk.support.prior_sigma2,
        put=lambda p, sigma2: _with_support(p, prior_sigma2=sigma2),
    ).setPlaceholderText("from the other sites")
    with form.when(lambda p: p.risk.support.prior_sigma2 is not None):
        form.number(
            "Its weight",
            "In degrees of freedom: about the years of accurate counts that the typical σ² is "
            "worth. More weight narrows the interval of σ² around it.",
            (0.1, 10_000),
            get=lambda p: p.risk.support.prior_df,
            put=lambda p, df: _with_support(p, prior_df=df),
        )


def add_range_options(form: OptionForm) -> None:
    form.text(
        "Divide λ at",
        f"Up to {MOST_BOUNDS} rising values, such as 0.9, 0.95, 1. They divide λ into the ranges "
        "of the support and decision tables.",
        get=lambda p: ", ".join(f"{each:g}" for each in p.risk.growth_bounds),
        put=_with_bounds,
    )


def _with_bounds(project: Project, text: str) -> tuple[RiskOptions, ActionOptions]:
    try:
        # A comma between digits is a decimal comma, unless the values have decimal points.
        parts = re.split(r"[\s,;]+" if "." in text else r"[,;]*\s+|;", text.strip(" ,;"))
        bounds = tuple(float(each.replace(",", ".")) for each in parts)
    except ValueError:
        raise InputError(f"“{text}” is not a list of values. Write it like 0.9, 0.95, 1.") from None
    risk = replace(project.risk, growth_bounds=bounds)
    return risk, project.actions.with_ranges(project.risk.growth_bounds, bounds)


def _with_support(project: Project, **changes: Any) -> RiskOptions:
    return replace(project.risk, support=replace(project.risk.support, **changes))


def _add_outlook_option(form: OptionForm) -> None:
    form.choice(
        "Outlook",
        "What the Red List, Actions and the other tabs assume. A trend that fades makes a decline "
        f"less alarming and growth less reassuring. {WHICH_TO_QUOTE}",
        {key: each.name for key, each in OUTLOOKS.items()},
        get=lambda p: p.risk.outlook,
        put=lambda p, outlook: replace(p.risk, outlook=outlook),
    )


def _add_headline_option(form: OptionForm) -> None:
    form.choice(
        "Lead with",
        "“Both outlooks” averages each risk over every growth rate that the data support. The "
        "risk at the estimate, which the source papers give, usually lies nearer 0 or 100%.",
        HEADLINES,
        get=lambda p: p.risk.headline,
        put=lambda p, headline: replace(p.risk, headline=headline),
    )


def _outlook_note(project: Project) -> str:
    """It stands here too, since warnings can fold the headline's notes out of sight."""
    if project.risk.is_averaged or project.risk.outlook != RiskOptions.outlook:
        return f"{WHICH_TO_QUOTE} {RECORD_LIMITS}"
    return CAVEAT


def _add_support_options(form: OptionForm) -> None:
    with form.when(may_choose_prior):
        form.choice(
            "Judged by",
            "How intervals and support are found; the estimate stays the same. The standard prior "
            "agrees with the Estimate page. A flat prior widens intervals, an informative one "
            "borrows σ² from elsewhere, and the bootstrap narrows them.",
            SUPPORT_METHODS,
            get=lambda p: p.risk.support.method,
            put=lambda p, method: _with_support(p, method=method),
        )
        with form.when(lambda p: p.risk.support.method == "informative"):
            add_prior_options(form)


def _add_typed_options(form: OptionForm) -> None:
    form.number(
        "Growth μ",
        "Mean yearly log growth, the log of λ. Below zero is a decline.",
        (-5, 5),
        get=lambda p: p.typed.mu,
        put=lambda p, mu: replace(p.typed, mu=mu),
        decimals=6,
        step=0.005,
    )
    form.number(
        "Variance σ²",
        "How much log growth varies between years. More variation makes any outcome less sure.",
        (0, 100),
        get=lambda p: p.typed.sigma2,
        put=lambda p, sigma2: replace(p.typed, sigma2=sigma2),
        decimals=6,
        step=0.005,
    )
    form.integer(
        "Counted for",
        "The length of the series behind the estimate. Longer series give narrower intervals.",
        (3, 1000),
        get=lambda p: p.typed.years,
        put=lambda p, years: replace(p.typed, years=years),
        suffix=" years",
    )
    form.choice(
        "Made by",
        "The method behind the estimate. A running sum knows σ² less well, so intervals widen.",
        {key: each.name for key, each in typed_methods().items()},
        get=lambda p: p.typed.method,
        put=lambda p, method: replace(p.typed, method=method),
    )


def _add_size_option(form: OptionForm) -> None:
    size = form.optional_number(
        "Size today",
        "Where the projection starts. Leave it blank to use the counts. It changes the risk of "
        "falling to a count, but not of a decline.",
        get=lambda p: p.risk.size,
        put=lambda p, size: replace(p.risk, size=size),
    )
    form.on_result(TREND, lambda trend: size.setPlaceholderText(_size_text(trend)))


def _size_text(trend: Trend | None) -> str:
    size = trend.estimate.size if trend else None
    return "not known" if size is None else f"{phrases.number(size)} (from the counts)"
