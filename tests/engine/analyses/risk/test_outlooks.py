from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine import EstimateOptions, InputError, Project, RiskOptions, SeriesOptions, phrases
from metapva_engine.analyses.model.futures import simulate_futures
from metapva_engine.analyses.risk import methods_text
from metapva_engine.analyses.risk.headline import analyse_risk
from metapva_engine.analyses.risk.outlooks import averaged_risks, forecast_counts
from metapva_engine.analyses.risk.routes import compare_routes
from metapva_engine.analyses.risk.views import analyse_thresholds, analyse_timing
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.risk import passage
from tests.engine.risk.simulated import SNAKE, declining_sites
from tests.tables import table_of, texts

BOTH = RiskOptions(headline="both-outlooks")
PROJECT = declining_sites().updated(BOTH)


def test_the_headline_gives_both_averages_and_the_table_keeps_the_estimate():
    headline, risks = analyse_risk(PROJECT), averaged_risks(PROJECT)
    continues, fades = map(phrases.probability, risks.values())
    assert f"{continues} if the trend continues; {fades} if it fades" in headline.summary.sentence
    assert "stops at 20 years" in texts(headline.summary.notices)
    old = analyse_risk(declining_sites())
    assert "fades" not in old.summary.sentence
    assert headline.table().rows[0][2:4] == pytest.approx(
        (risks["continues"], old.risk.within.value)
    )
    assert "averaged over uncertainty" in methods_text.risk(PROJECT).text


def test_the_average_is_that_over_the_posterior():
    estimate, rng = SNAKE.typed.estimate(), np.random.default_rng(1)
    df = estimate.uncertainty.df
    sigma2 = estimate.sigma2 * df / rng.chisquare(df, 50_000)
    mu = rng.normal(estimate.mu, np.sqrt(sigma2 / 34))
    expected = passage.probability_within(mu, sigma2, np.log(10), 50).mean()
    assert averaged_risks(SNAKE)["continues"] == pytest.approx(expected, abs=0.01)
    assert "untested" in texts(analyse_risk(SNAKE.updated(BOTH)).summary.notices)


@pytest.mark.parametrize("outlook", ["continues", "fades"])
@pytest.mark.parametrize("kind", ["decline", "count"])
def test_the_other_views_pass_through_the_headline(outlook, kind):
    project = PROJECT.updated(replace(BOTH, outlook=outlook, kind=kind, threshold=200))
    risk, chosen = averaged_risks(project)[outlook], 0.9 if kind == "decline" else 200
    curves = analyse_thresholds(project).curves
    assert np.interp(chosen, curves.within.x, curves.within.y) == pytest.approx(risk, abs=0.01)
    assert (curves.at_end <= curves.within.y + 0.02).all()
    assert analyse_timing(project).within.at(50).value == pytest.approx(risk)


def test_the_forecast_by_dennis_is_the_t_prediction_interval():
    project = PROJECT.updated(EstimateOptions(method="dennis"))
    logs, forecast = np.log(project.counts.counts.sum(axis=0)), forecast_counts(project, 10)
    changes = np.diff(logs)
    spread = changes.std(ddof=1) * np.sqrt(10 + 100 / 24)
    expected = stats.t.ppf(forecast.levels, 23, logs[-1] + 10 * changes.mean(), spread)
    assert forecast.years.tolist() == list(range(2025, 2035))
    assert np.log(forecast.quantiles["continues"][-1]) == pytest.approx(expected, abs=0.02)


def test_a_site_has_its_own_fading_risk():
    project = PROJECT.updated(SeriesOptions(site="Site 2"))
    alone = Project(counts=table_of({"A": PROJECT.counts.counts[1]}))
    assert averaged_risks(project) == averaged_risks(alone) != averaged_risks(PROJECT)


def test_no_forecast_is_made_without_a_population():
    with pytest.raises(InputError, match="end at zero in 2005"):
        forecast_counts(Project(counts=table_of({"A": [9, 7, 8, 4, 2, 0]})), 5)
    with pytest.raises(InputError, match="needs counts"):
        forecast_counts(SNAKE, 5)


def test_each_route_is_the_answer_that_its_options_give():
    project = replace(PROJECT, model=Model(patches=Patches.named(["A"], mu=-0.04, dispersal=0)))
    *_, found = compare_routes(project)
    rows = {row[0]: row for row in found.table.rows}
    dennis = project.updated(EstimateOptions(method="dennis"))
    flat = dennis.updated(replace(BOTH, support=replace(BOTH.support, method="flat")))
    assert rows["The trend fades"][1] == averaged_risks(project)["fades"]
    assert rows["Dennis"][2] == pytest.approx(analyse_risk(dennis).risk.within.value)
    assert rows["Dennis: flat prior"][1] == averaged_risks(flat)["continues"]
    *_, futures = simulate_futures(project)
    assert rows["The model"][2] == futures.risk.y[-1]
    assert all(row[-1] and row[-2] for row in rows.values())


def test_counts_that_do_not_vary_have_routes_but_no_priors():
    (found,) = compare_routes(Project(counts=table_of({"A": [7] * 20})))
    assert [row[1] for row in found.table.rows[:2]] == [0, 0]
    assert "prior" not in str([row[0] for row in found.table.rows])
