"""What a model's headline must not hide."""

import math
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import CountTable, Project, RiskOptions, simulate
from metapva_engine.analyses.growth.trend import trend_in_use
from metapva_engine.analyses.model.from_data import model_from_data
from metapva_engine.analyses.model.futures import simulate_futures
from metapva_engine.analyses.model.overview import describe_model
from metapva_engine.analyses.sensitivity.doubts import rank_doubts, with_usual_ranges
from metapva_engine.analyses.sensitivity.intervention import try_intervention
from metapva_engine.analyses.sensitivity.rate_effects import rate_effects
from metapva_engine.model.doubts import inputs_of
from metapva_engine.model.editing_matrices import with_correlation_kind
from metapva_engine.model.growth import role_of
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.sensitivity_options import Doubt, Intervention, SensitivityOptions
from metapva_engine.model.settings import Crowding
from metapva_engine.model.stages.projection import growth_rate, project_matrix
from metapva_engine.progress import final_result
from metapva_engine.risk import passage
from tests.life_cycles import MATRIX, cycle_of, staged


@pytest.fixture(autouse=True)
def short_long_runs(monkeypatch):
    monkeypatch.setattr("metapva_engine.model.equilibrium.BUDGET", 1e6)


def futures_of(project):
    return final_result(simulate_futures(project))


def test_until_sharing_is_answered_the_headline_gives_both_risks():
    project = Project(model=Model(patches=Patches.named("abcdefgh", mu=-0.03, dispersal=0.2)))
    futures = futures_of(project)
    (question,) = describe_model(project).summary.notices
    assert "if all share them" in futures.summary.sentence
    assert not futures.summary.emphasis
    own, _, shared = (futures_of(project.updated(each.settings)) for each in question.remedies)
    assert (own.in_step, own.risk.y[-1]) == (None, futures.risk.y[-1])
    assert futures.in_step.y[-1] == shared.risk.y[-1] > own.risk.y[-1] + 0.3
    assert not describe_model(project.updated(own.model)).summary.notices


def test_a_growing_sink_is_explained():
    model = Model(patches=Patches.named("abc", mu=[0.02, -0.1, 0.2]))
    assert (
        "1 would last but for emigration" in describe_model(Project(model=model)).summary.sentence
    )
    assert "grows about 2% a year, but 5% leave" in role_of(model, 0, is_source=False)
    assert "deaths" in role_of(model, 1, is_source=False)


def test_simulation_noise_is_never_an_interval():
    futures = futures_of(Project(model=Model(patches=Patches.named("a", mu=-0.04))))
    table = futures.patches.table
    shown = [futures.summary.sentence, *(each.uncertainty for each in futures.summary.figures)]
    assert not futures.risk.bands
    assert not [
        text
        for text in (*shown, *(c.title for c in table.columns))
        if " to " in text or "95" in text
    ]
    assert futures.summary.figures[2].uncertainty == "Monte Carlo error 2%"


def test_a_total_under_one_animal_is_gone_for_good(cli, text_file):
    path = text_file("name,size,mu,sigma2,dispersal\na,10,-2,0.5,0.1\nb,5,-3,0.5,0.1\n")
    outcome = cli("simulate", path, "--horizon", 50, "--replicates", 200, "--json")
    assert outcome.json["extinct"] == 1
    assert "under one animal" in outcome.err
    assert outcome.json["log_ratio_mean"] == pytest.approx(-105, abs=2)
    model = Model(patches=Patches.named("a", size=4, sigma2=0.3))
    found = simulate(Project(model=model, risk=RiskOptions(decline=0.999)), replicates=4000)
    expected = passage.probability_within(0, 0.3, math.log(4) + 0.5826 * 0.3**0.5, 50)
    assert found.extinct == found.risk[-1] == pytest.approx(expected, abs=0.03)
    assert simulate(Project(model=replace(model, in_animals=False))).extinct == 0


def counts_of(sites, years):
    rng = np.random.default_rng(3)
    steps = rng.normal(-0.03, 0.15, years) + rng.normal(0, 0.1, (sites, years))
    names = tuple(f"Site {number}" for number in range(sites))
    return CountTable(names, 1990, (9000 * np.exp(steps.cumsum(axis=1))).round())


def test_a_model_from_counts_is_as_unsure_as_the_estimate():
    project = Project(counts=counts_of(3, 15))
    model = model_from_data(project).model
    futures = futures_of(project.updated(model))
    draws = trend_in_use(project).estimate.draws(4000, np.random.default_rng(1))
    sigma2 = futures.growth.sigma2 * draws.sigma2 / np.median(draws.sigma2)
    risks = passage.probability_within(draws.mu, sigma2, math.log(10) + 0.5826 * sigma2**0.5, 50)
    found = futures.risk.at(futures.risk.x[-1])
    assert found.value == pytest.approx(risks.mean(), abs=0.05)
    assert found.limits == pytest.approx(np.quantile(risks, [0.025, 0.975]), abs=0.06)
    assert "the counts allow anything from" in futures.summary.sentence
    fitted = model.environment.matrix[0, 1]
    assert fitted > 0.3
    assert with_correlation_kind(model, "uniform").environment.correlation == pytest.approx(
        fitted, abs=1e-3
    )


def test_too_many_sites_for_one_fit_still_give_a_model(monkeypatch):
    monkeypatch.setattr("metapva_engine.analyses.populations.fit.MOST_SITES", 3)
    built = model_from_data(Project(counts=counts_of(5, 14)))
    assert len(built.model.patches) == 3
    assert "best counted" in built.notices[0].text


def test_rates_are_ranked_as_the_matrix_has_them_and_a_change_to_one_is_tried():
    project = Project(model=staged(names="ab", patches={"dispersal": 0.1, "mu": [0, 0]}))
    (name, effect), *_ = final_result(rate_effects(project)).ranked
    assert (name, effect) == (
        "Adult survival",
        pytest.approx(project_matrix(MATRIX).elasticity[2, 2]),
    )
    trial = Intervention(patches=("a", "b"), rate=name)
    tried = final_result(try_intervention(project.updated(SensitivityOptions(intervention=trial))))
    gain = growth_rate(MATRIX + np.diag([0, 0, 0.07])) / growth_rate(MATRIX)
    assert tried.proposal.change_in_mu == pytest.approx(math.log(gain))


def test_doubts_are_ranked_by_what_they_do_to_the_risk():
    model = staged(cycle_of(MATRIX * 0.93, cv=0.25))
    doubts = (
        Doubt("Total at the start", 90, 110),
        Doubt("Adult survival", 0.5, 0.8),
        Doubt("Gone", 0, 1),
    )
    project = Project(model=model, sensitivity=SensitivityOptions(doubts=doubts))
    found = final_result(rank_doubts(project))
    assert found.summary.emphasis == "“Adult survival”"
    assert "“Gone”" in found.notices[0].text
    low = MATRIX * 0.93
    low[2, 2] = 0.5
    rates = (replace(model.cycle.rates[0], mean=low),)
    by_hand = simulate(Project(model=replace(model, life_cycle=replace(model.cycle, rates=rates))))
    assert found.swings[0].at_low.risk == by_hand.risk[-1]


@pytest.mark.parametrize("cycle", [cycle_of(cv=0.1), None])
def test_every_doubtful_input_takes_the_value_that_it_is_given(cycle):
    crowding = Crowding(kind="contest", max_growth=1.2, allee=3)
    model = replace(
        staged(names="ab", patches={"dispersal": 0.1}, crowding=crowding), life_cycle=cycle
    )
    for doubt in with_usual_ranges(Project(model=model)).doubts:
        if "times" not in doubt.name:
            changed = inputs_of(model)[doubt.name].set_to(doubt.low)
            assert inputs_of(changed)[doubt.name].value == pytest.approx(doubt.low), doubt.name
