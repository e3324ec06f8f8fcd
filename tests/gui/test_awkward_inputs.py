"""Awkward counts, followed from the table to the page. Most kinds are tested with their module."""

import csv
import io

import numpy as np
import pytest

from metapva_engine import EstimateOptions, Project, RiskOptions, assess_risk, estimate_growth
from metapva_engine.analyses.growth.trend import analyse_trend_in_detail
from metapva_engine.phrases import probability
from tests.tables import series_of, table_of

WALK = np.exp(7 + np.cumsum(np.random.default_rng(1).normal(0, 0.2, 22)))


def test_odd_years_only_give_dennis_half_the_growth_and_variance_of_a_step():
    counts = np.where(np.arange(21) % 2, np.nan, WALK[:21])
    fit = estimate_growth(series_of(counts, 2001), EstimateOptions(method="dennis"))
    steps = np.diff(np.log(counts[::2]))
    assert (fit.mu, fit.sigma2) == pytest.approx((steps.mean() / 2, steps.var(ddof=1) / 2))


def test_diagnostics_are_drawn_when_the_counting_error_is_estimated_as_zero(app):
    # Steps that follow one another leave nothing to put down to counting error.
    counts = np.exp(7 + np.cumsum(np.convolve(np.diff(np.log(WALK)), [1, 1], "valid")))
    project = Project(counts=table_of({"A": counts}))
    assert analyse_trend_in_detail(project).reml.error_variance == pytest.approx(0, abs=1e-6)
    app.load(project, "estimate/diagnostics")
    residuals = app.plot("How far each count").traces[0].y
    assert np.isfinite(residuals).sum() >= len(counts) - 1
    assert not {"nan", "inf"} & set(str(app.table("Checks of")).lower().split("'"))


def test_a_horizon_of_zero_has_no_risk_and_keeps_the_calendar(app):
    options = RiskOptions(horizon=0)
    assert assess_risk(estimate_growth(series_of(WALK, 1978)), options).within.value == 0
    app.load(Project(counts=table_of({"A": WALK}, 1978), risk=options), "Risk")
    years = np.concatenate([trace.x for trace in app.plot("Counts and projection").traces])
    assert (years.min(), 1999 in years) == (1978, True)


def test_an_exported_risk_curve_has_the_level_and_limits_that_are_shown(at_estimate):
    at_estimate.type("Interval", 80)
    shown = at_estimate.figures()["90% decline within 50 years"][1]
    exported = at_estimate.plot("Probability of").data_table().as_csv()
    year = str(at_estimate.project.counts.last_year + 50)
    cells = {name: value for name, at, value in csv.reader(io.StringIO(exported)) if at == year}
    low, high = (probability(float(cells[f"80% band, {end}"])) for end in ("lower", "upper"))
    assert shown == f"80% interval {low} to {high}"
