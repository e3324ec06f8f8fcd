"""The options of each study."""

from dataclasses import replace
from typing import Any

from metapva_engine.checks import options as limits
from metapva_engine.checks.options import TRUTHS, CheckOptions
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_gui.pages.method_options import add_level_option, add_method_option, add_seed_option
from metapva_gui.pages.series_options import add_series_options
from metapva_gui.pages.threshold_options import add_threshold_options
from metapva_gui.pages.whole_numbers import whole
from metapva_gui.widgets.form import OptionForm

FROM_PROJECT = "as in the project"


def add_shared_options(form: OptionForm) -> None:
    form.heading("Every study")
    add_seed_option(form)
    add_level_option(form)


def add_diffusion_options(form: OptionForm) -> None:
    question = "Does the total of my model behave as one random walk, as the Risk page assumes?"
    _introduce(form, question)
    with form.folded():
        form.integer(
            "Starts",
            "How many ways of spreading the individuals to try. More make the verdict surer.",
            limits.START_LIMITS,
            get=lambda p: p.checks.diffusion.starts,
            put=lambda p, starts: _changed(p, "diffusion", starts=starts),
        )
        form.integer(
            "Futures",
            "How many futures to run from each start. More give smoother curves.",
            limits.FUTURE_LIMITS,
            get=lambda p: p.checks.diffusion.replicates,
            put=lambda p, replicates: _changed(p, "diffusion", replicates=replicates),
        )
        form.integer(
            "Look ahead",
            "How far the curves run. The verdict is always taken at 25 years.",
            limits.HORIZON_LIMITS,
            get=lambda p: p.checks.diffusion.horizon,
            put=lambda p, horizon: _changed(p, "diffusion", horizon=horizon),
            suffix=" years",
        )


def add_estimator_options(form: OptionForm) -> None:
    question = "Which estimator suits data like mine, and what would more years add?"
    _introduce(form, question)
    form.choice(
        "Truth",
        "What makes the simulated counts. A random walk is what the estimators assume; your "
        "model, or salmon with ages and crowding, test them more severely.",
        TRUTHS,
        get=lambda p: p.checks.estimators.truth,
        put=lambda p, truth: _changed(p, "estimators", truth=truth),
    )
    with form.when(lambda p: p.checks.estimators.truth != "model"):
        _add_blank(form, "mu", "Growth μ", "The true mean log growth. Lower means more risk.")
        tip = "The true year-to-year variance. More makes every estimate less sure."
        _add_blank(form, "sigma2", "Variance σ²", tip)
    with form.when(lambda p: p.checks.estimators.truth == "salmon"):
        form.percent(
            "Crowding",
            "The share of the young that crowding kills at the starting size. More steadies the "
            "population, so that the estimators overstate its risk.",
            limits.CROWDING_LIMITS,
            get=lambda p: p.checks.estimators.crowding,
            put=lambda p, crowding: _changed(p, "estimators", crowding=crowding),
        )
    tip = "The variance of the error in a log count: 0.04 is about ±20%. It inflates Dennis's σ²."
    _add_blank(form, "error_variance", "Counting error", tip)
    tip = (
        "The correlation of each year with the next, from −0.9 to 0.9. Above 0, good and bad years "
        "come in runs, and intervals are too narrow. Blank is 0, or your model's own."
    )
    _add_blank(form, "autocorrelation", "Runs of years", tip, "0, or the model's")
    form.optional_number(
        "Years",
        "The length of each series. Blank copies your own, gaps included.",
        get=lambda p: p.checks.estimators.years,
        put=_put_years,
    ).setPlaceholderText(FROM_PROJECT)
    add_threshold_options(form)
    with form.folded():
        form.integer(
            "Series",
            "How many series to simulate. Four times as many halve the Monte Carlo error.",
            limits.SERIES_LIMITS,
            get=lambda p: p.checks.estimators.replicates,
            put=lambda p, replicates: _changed(p, "estimators", replicates=replicates),
        )
        form.check(
            "Include the REML fit",
            "Also scores the single best state-space fit, whose intervals are often too narrow.",
            get=lambda p: p.checks.estimators.reml,
            put=lambda p, reml: _changed(p, "estimators", reml=reml),
        )


def add_synchrony_options(form: OptionForm) -> None:
    question = "Can these data tell how the populations move together?"
    _introduce(form, question)
    form.integer(
        "Most sites",
        "Only this many of the best counted sites are simulated. More show a shared correlation "
        "more clearly, and take longer.",
        limits.SITE_LIMITS,
        get=lambda p: p.checks.synchrony.most_sites,
        put=lambda p, sites: _changed(p, "synchrony", most_sites=sites),
    )
    form.integer(
        "Data sets",
        "How many sets of counts to simulate. Four times as many halve the Monte Carlo error.",
        limits.DATA_SET_LIMITS,
        get=lambda p: p.checks.synchrony.replicates,
        put=lambda p, replicates: _changed(p, "synchrony", replicates=replicates),
    )
    form.note("The truth is the model of several populations chosen on the Estimate page.")


def add_hindcast_options(form: OptionForm) -> None:
    question = "Would the first half of each series have predicted the second?"
    _introduce(form, question)
    add_method_option(form)
    form.percent(
        "Decline",
        "The fall to predict. Smaller ones happen more often, and so give a sharper test.",
        (0.0001, 0.9999),
        get=lambda p: p.risk.decline,
        put=lambda p, decline: replace(p.risk, decline=decline),
    )
    form.note("Both are shared with the Risk page.")


def add_track_record_options(form: OptionForm) -> None:
    _introduce(form, "Had you forecast from past years, which outlook would have done better?")
    add_series_options(form)
    add_method_option(form)


def add_density_options(form: OptionForm) -> None:
    _introduce(form, "Does growth slow down when numbers are high?")
    add_method_option(form)
    form.note("The series is the one chosen on the Data page. Ages are used if there are any.")
    form.text(
        "New periods",
        "Brood years in which conditions changed, such as 1970, 1980. Weber's curve, which needs "
        "ages, is stretched anew from each. It does not change the verdict.",
        get=lambda p: ", ".join(map(str, p.checks.density.periods)),
        put=_put_periods,
    ).setPlaceholderText("halfway")
    with form.folded():
        form.integer(
            "Series",
            "How many series with strong density dependence to try the test on. More measure its "
            "power better, and leave the verdict as it is.",
            limits.DATA_SET_LIMITS,
            get=lambda p: p.checks.density.replicates,
            put=lambda p, replicates: _changed(p, "density", replicates=replicates),
        )


def _introduce(form: OptionForm, question: str) -> None:
    form.heading("This study")
    form.note(question)


def _add_blank(
    form: OptionForm, field: str, label: str, tip: str, blank: str = FROM_PROJECT
) -> None:
    form.optional_number(
        label,
        tip,
        get=lambda p: getattr(p.checks.estimators, field),
        put=lambda p, value: _changed(p, "estimators", **{field: value}),
    ).setPlaceholderText(blank)


def _put_periods(project: Project, text: str) -> CheckOptions:
    parts = text.replace(",", " ").split()
    if not all(each.isdecimal() and len(each) <= 4 for each in parts):
        raise InputError(f"“{text}” is not a list of years. Write it like 1970, 1980.")
    return _changed(project, "density", periods=tuple(map(int, parts)))


def _put_years(project: Project, years: float | None) -> CheckOptions:
    return _changed(project, "estimators", years=whole(years))


def _changed(project: Project, study: str, **changes: Any) -> CheckOptions:
    return replace(project.checks, **{study: replace(getattr(project.checks, study), **changes)})
