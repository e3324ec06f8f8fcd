"""The options for the estimator, its intervals and simulations, shared between pages."""

from dataclasses import replace

from metapva_engine.estimation.estimators.estimator import VarianceRule
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.model.run_options import MOST_REPLICATES
from metapva_engine.project.project import LARGEST_SEED, Randomness
from metapva_gui.widgets.form import OptionForm

VARIANCE_RULES: dict[VarianceRule, str] = {"slope": "Slope of four lags", "two-point": "Two points"}


def add_method_option(form: OptionForm) -> None:
    form.choice(
        "Method",
        "\n".join(f"{each.name}: {each.advice}" for each in ESTIMATORS.values()),
        {method: each.name for method, each in ESTIMATORS.items()},
        get=lambda p: p.estimate.method,
        put=lambda p, method: replace(p.estimate, method=method),
    )


def add_level_option(form: OptionForm) -> None:
    form.percent(
        "Interval",
        "How sure each interval and band is to hold the truth. Surer means wider.",
        (0.5, 0.999),
        get=lambda p: p.estimate.level,
        put=lambda p, level: replace(p.estimate, level=level),
    )


def add_running_sum_options(form: OptionForm) -> None:
    form.integer(
        "Sum of",
        "Years in each running sum. Longer sums damp more counting error, but widen the interval.",
        (1, 10),
        get=lambda p: p.estimate.sum_length,
        put=lambda p, length: replace(p.estimate, sum_length=length),
        suffix=" years",
    )
    form.choice(
        "Variance",
        "How σ² is found. “Two points” repeats Holmes & Semmens (2004); the two differ little.",
        VARIANCE_RULES,
        get=lambda p: p.estimate.sum_variance,
        put=lambda p, rule: replace(p.estimate, sum_variance=rule),
    )


def add_futures_option(form: OptionForm) -> None:
    form.integer(
        "Futures",
        "How many to simulate for each risk. Four times as many halve the Monte Carlo error.",
        (2, MOST_REPLICATES),
        get=lambda p: p.run.replicates,
        put=lambda p, replicates: replace(p.run, replicates=replicates),
    )


def add_seed_option(form: OptionForm) -> None:
    form.integer(
        "Seed",
        "Fixes the random numbers, so results can be repeated. Another seed moves them slightly.",
        (0, LARGEST_SEED),
        get=lambda p: p.randomness.seed,
        put=lambda _, seed: Randomness(seed=seed),
    )
