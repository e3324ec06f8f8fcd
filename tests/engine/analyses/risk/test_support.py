import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from metapva_engine import (
    EstimateOptions,
    InputError,
    Project,
    RiskOptions,
    SeriesOptions,
    TypedEstimate,
)
from metapva_engine.analyses.growth.trend import analyse_trend
from metapva_engine.analyses.risk.headline import analyse_risk
from metapva_engine.analyses.risk.routes import compare_routes
from metapva_engine.analyses.risk.support import analyse_support
from metapva_engine.analyses.risk.views import analyse_thresholds, analyse_timing
from metapva_engine.estimation.priors import SupportOptions, prior_from_sites, with_support
from metapva_engine.estimation.student import StudentUncertainty
from metapva_engine.risk.assessment import assess_risk
from metapva_engine.risk.passage import probability_within
from metapva_engine.risk.thresholds import threshold_curves
from tests.engine.risk.simulated import PUGET, SNAKE, declining_sites
from tests.tables import texts

MU, SIGMA2, DF, SPAN = -0.0561, 0.0353, 6.841, 34


@pytest.mark.parametrize(
    ("options", "prior"),
    [
        (SupportOptions(), lambda s2: 1 / s2),
        (SupportOptions(method="flat"), np.ones_like),
        (
            SupportOptions(method="informative", prior_sigma2=0.1, prior_df=6),
            stats.invgamma(3, scale=0.3).pdf,
        ),
    ],
)
def test_each_posterior_matches_integration_of_likelihood_times_prior(options, prior):
    s2 = np.geomspace(1e-3, 100, 20_000)
    weights = stats.gamma.pdf(SIGMA2, DF / 2, scale=2 * s2 / DF) * prior(s2) * s2
    weights /= weights.sum()
    estimate = with_support(SNAKE.typed.estimate(), options)
    decline = weights @ stats.norm.cdf(0, MU, np.sqrt(s2 / SPAN))
    assert estimate.support_below(1) == pytest.approx(decline, abs=1e-5)
    limits = np.interp([0.025, 0.975], weights.cumsum(), s2)
    assert estimate.sigma2_interval() == pytest.approx(limits, rel=2e-3)


def test_snake_river_support_and_its_ranges():
    assert SNAKE.typed.estimate().support_below(1) == pytest.approx(0.9369, abs=5e-5)
    below = stats.t.cdf(np.log([0.9, 0.95, 1]), DF, MU, math.sqrt(SIGMA2 / SPAN))
    support = analyse_support(SNAKE)
    assert [row[1] for row in support.table.rows] == pytest.approx(np.diff([0, *below, 1]))
    density = stats.invgamma.pdf(support.variance.x, DF / 2, scale=DF * SIGMA2 / 2)
    assert support.variance.y == pytest.approx(density * support.variance.x, rel=0.01)


def test_puget_sound_is_u_shaped_at_fifty_years_and_snake_river_is_not():
    support = analyse_support(PUGET)
    classes = support.risk_classes
    assert classes[0] > classes[-1] > 1.5 * classes[10:18].max()
    assert "U-shaped" in support.summary.sentence
    assert "U-shaped" not in analyse_support(SNAKE).summary.sentence


def test_bootstrap_limits_match_plain_draws():
    rng = np.random.default_rng(4)
    mu = rng.normal(MU, math.sqrt(SIGMA2 / SPAN), 200_000)
    risks = probability_within(mu, rng.gamma(DF / 2, 2 * SIGMA2 / DF, mu.size), math.log(10), 25)
    options = RiskOptions(horizon=25, support=SupportOptions(method="bootstrap"))
    limits = assess_risk(SNAKE.typed.estimate(), options).within.limits
    assert limits == pytest.approx(np.quantile(risks, [0.025, 0.975]), abs=0.01)


def test_a_prior_from_many_sites_recovers_the_spread_of_their_variances():
    rng = np.random.default_rng(1)
    truths = 8 * 0.05 / rng.chisquare(8, 4000)
    seen = truths * rng.chisquare(6, truths.size) / 6
    prior = prior_from_sites([StudentUncertainty(each, 6, 20) for each in seen])
    assert (prior.sigma2, prior.df) == pytest.approx((0.05, 8), rel=0.12)


def test_a_flat_prior_on_a_short_series_is_refused_with_a_way_out():
    flat = RiskOptions(support=SupportOptions(method="flat"))
    project = SNAKE.updated((replace(SNAKE.typed, years=14), flat))
    with pytest.raises(InputError, match="flat prior needs") as refusal:
        analyse_risk(project)
    assert analyse_risk(project.updated(refusal.value.remedies[0].settings)).risk.within.limits
    assert "flat prior needs" in texts(
        next(compare_routes(project.updated(RiskOptions()))).summary.notices
    )


@pytest.mark.parametrize("method", ["state-space", "dennis", "running-sum"])
def test_support_for_decline_agrees_with_the_estimate_page(method):
    project = declining_sites().updated(EstimateOptions(method=method))
    assert analyse_risk(project).summary.figures[:2] == analyse_trend(project).summary.figures[:2]


def test_the_sites_make_a_prior_and_a_total_is_warned():
    project = declining_sites().updated(EstimateOptions(method="dennis"))
    compared = next(compare_routes(project))
    assert [row[0] for row in compared.table.rows[-4:]] == [
        "Flat prior",
        "Informative prior",
        "Bootstrap",
        "Bootstrap, paper's range",
    ]
    assert "uses their counts twice" in texts(compared.summary.notices)
    alone = next(compare_routes(project.updated(SeriesOptions(site="Site 1"))))
    assert "twice" not in texts(alone.summary.notices)


def test_an_index_allows_only_a_decline():
    project = declining_sites().updated((SeriesOptions(measure="index"), RiskOptions(kind="count")))
    with pytest.raises(InputError, match="an index") as refusal:
        analyse_risk(project)
    assert analyse_risk(project.updated(refusal.value.remedies[0].settings)).risk.within.limits


@pytest.mark.parametrize("options", [RiskOptions(), RiskOptions(kind="count", threshold=200)])
def test_every_view_passes_through_the_headline(options):
    project = declining_sites().updated(options)
    risk = analyse_risk(project).risk
    chosen = options.decline if options.kind == "decline" else options.threshold
    view = analyse_thresholds(project)
    assert view.within == risk.within
    drawn = np.interp(chosen, view.curves.within.x, view.curves.within.y)
    assert drawn == pytest.approx(risk.within.value, abs=0.01)
    point = threshold_curves(view.exposure).within.at(chosen)
    assert (point.value, *point.limits) == pytest.approx((risk.within.value, *risk.within.limits))
    assert analyse_timing(project).at_end.at(50) == risk.at_end


def test_the_maps_edges_are_where_the_interval_crosses_5_and_95_percent():
    project = SNAKE.updated(replace(SNAKE.typed, years=200))
    zones, estimate = analyse_thresholds(project).map, project.typed.estimate()

    def limits(index, decline):
        options = RiskOptions(decline=decline, horizon=int(zones.years[index]))
        return assess_risk(estimate, options).within.limits

    assert limits(5, zones.unlikely[5]).high <= 0.05 < limits(5, zones.unlikely[5] - 0.003).high
    assert limits(-1, zones.likely[-1]).low > 0.95 >= limits(-1, zones.likely[-1] + 0.003).low


@settings(max_examples=25)
@given(
    mu=st.floats(-5, 5),
    sigma2=st.sampled_from([0, 1e-15, 100]) | st.floats(0, 1),
    years=st.integers(3, 1000),
    horizon=st.integers(0, 1000),
    method=st.sampled_from(["standard", "informative", "bootstrap"]),
)
def test_curves_and_bands_stay_probabilities_that_rise(mu, sigma2, years, horizon, method):
    estimate = TypedEstimate(mu=mu, sigma2=sigma2, years=years, method="dennis").estimate()
    options = RiskOptions(horizon=horizon, support=SupportOptions(method=method, prior_sigma2=0.1))
    with np.errstate(over="raise", invalid="raise"):
        curve = assess_risk(estimate, options).curve
    for line in (curve.y, *(edge for band in curve.bands for edge in (band.low, band.high))):
        assert ((line >= 0) & (line <= 1)).all()
        assert (np.diff(line) >= -1e-12).all()


def test_a_remedy_from_the_comparison_of_priors_keeps_the_chosen_prior():
    options = RiskOptions(kind="count", support=SupportOptions(method="bootstrap"))
    with pytest.raises(InputError) as refusal:
        next(compare_routes(Project(typed=TypedEstimate(in_use=True), risk=options)))
    assert refusal.value.remedies[0].settings == replace(options, kind="decline")
