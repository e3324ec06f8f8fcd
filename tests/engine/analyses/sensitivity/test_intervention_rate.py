"""Interventions."""

from dataclasses import replace

import numpy as np
import pytest

from metapva_engine.analyses.model.futures import simulate_futures
from metapva_engine.analyses.sensitivity.intervention import try_intervention
from metapva_engine.analyses.sensitivity.intervention_rate import (
    degrading_simulation,
    intervention_effects,
    rate_inputs,
)
from metapva_engine.analyses.sensitivity.priorities import find_priorities
from metapva_engine.model.changes import ChangedSimulation
from metapva_engine.model.dispersal import mixing
from metapva_engine.model.growth_gain import OverHorizon
from metapva_engine.model.presets import river
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.sensitivity_options import (
    Intervention,
)
from metapva_engine.model.settings import Crowding
from metapva_engine.progress import final_result
from metapva_engine.risk.options import RiskOptions
from tests.engine.analyses.sensitivity.models import NOISY, STEADY, eigenvalue, having
from tests.tables import texts


@pytest.mark.parametrize(
    ("treatment", "factor"), [("improve", 1.2), ("degrade", 0.8), ("remove", 0)]
)
def test_an_intervention_gives_the_new_eigenvalue(treatment, factor):
    plan = Intervention(patches=("A", "Gone"), treatment=treatment, change=0.2)
    trial = final_result(try_intervention(having(STEADY, intervention=plan)))
    ratio = eigenvalue(STEADY, np.array([factor, 1, 1, 1])) / eigenvalue(STEADY)
    assert trial.proposal.change_in_mu == pytest.approx(np.log(ratio), abs=1e-5)
    assert "no longer in the model, and so left out: “Gone”" in texts(trial.summary.notices)


def test_an_intervention_shares_its_random_numbers_with_the_model_page():
    project = having(NOISY, intervention=Intervention(patches=("A",), change=0.001))
    project = project.updated(replace(project.run, start="equilibrium"))
    trial, futures = (
        final_result(try_intervention(project)),
        final_result(simulate_futures(project)),
    )
    assert np.array_equal(trial.risks.before.y, futures.risk.y)
    assert trial.effects.rate == pytest.approx(np.exp(futures.growth.mu), abs=1e-12)
    assert (trial.risks.after.y <= trial.risks.before.y).all()
    assert trial.proposal.change_in_mu == pytest.approx(0.001 / 6, rel=0.02)


def plain_rate(model, years, factors=1):
    """λ over these years of a river with no chance in it, by Cooper & Mangel's own steps."""
    patches, moves = model.patches, mixing(model).matrix().T
    sizes, benefit, harm = patches.size, patches.benefit, patches.harm

    def growth():
        return 1 + 0.2 * (1 - np.exp(-benefit)) - 0.15 * (1 - np.exp(-harm))

    failing = growth() >= 1.05
    for year in range(years):
        if year >= 5:
            benefit, harm = benefit * (1 - 0.05 * failing), harm * (1 + 0.05 * failing)
        cycle = model.environment.cycle_amplitude * np.sin(2 * np.pi * year / 20)
        sizes = (growth() + cycle) * factors * (moves @ sizes)
    return (sizes.sum() / patches.size.sum()) ** (1 / years)


def test_effects_under_degradation_are_the_slopes_of_the_plain_rate():
    model = river(4, 2)
    effects, rate = final_result(intervention_effects(having(model))), plain_rate(model, 50)
    slopes = [np.log(plain_rate(model, 50, 1 + 1e-7 * each) / rate) / 1e-7 for each in np.eye(10)]
    assert effects.rate == pytest.approx(rate)
    assert effects.elasticity.values == pytest.approx(slopes, abs=1e-6)


def test_priorities_turn_from_a_source_that_degrades_to_a_stream_that_lasts():
    model = river(2, 2)
    later, now = final_result(find_priorities(having(model))).summary.sentence.split(". ")
    assert ("Stream 6" in later, "Stream 5" in now) == (True, True)


@pytest.mark.parametrize("start", ["sizes", "equilibrium"])
def test_an_intervention_in_a_degrading_river_starts_from_the_model_pages_figures(start):
    model = river(4, 2)
    model = replace(model, patches=replace(model.patches, sigma2=np.full(10, 0.1)))
    everywhere = Intervention(patches=model.patches.names, treatment="degrade", change=0.05)
    project = having(model, intervention=everywhere).updated(
        (RunOptions(replicates=200, start=start), RiskOptions(decline=0.5))
    )
    trial, futures = (final_result(each(project)) for each in (try_intervention, simulate_futures))
    assert np.array_equal(trial.risks.before.y, futures.risk.y)
    assert trial.effects.rate == pytest.approx(np.exp(futures.growth.mu), abs=1e-12)
    assert trial.proposal.change_in_mu == pytest.approx(np.log(0.95))
    assert trial.risks.after.y == pytest.approx(trial.risks.linear.y)
    assert trial.risks.after.y[-1] > trial.risks.before.y[-1] > 0


def test_with_chance_a_small_change_under_degradation_matches_its_linear_prediction():
    model = river(2, 2)
    model = replace(model, patches=replace(model.patches, sigma2=np.full(10, 0.02)))
    plan = Intervention(patches=("Stream 5", "Stream 9"), change=0.001)
    trial = final_result(try_intervention(having(model, intervention=plan)))
    effect = trial.effects.elasticity.values[trial.chosen].sum()
    assert trial.proposal.change_in_mu == pytest.approx(0.001 * effect, rel=0.05)


def test_crowding_is_left_out_of_the_rate_with_a_notice_but_stays_in_the_risk():
    model = replace(river(2, 2), crowding=Crowding(kind="ceiling", capacity=5))
    trial = final_result(try_intervention(having(model)))
    assert trial.effects.rate == pytest.approx(plain_rate(model, 50))
    assert "λ is worked out without density dependence" in texts(trial.summary.notices)
    assert trial.risks.before.y[-1] == 1


def test_effects_under_degradation_follow_the_money_already_spent():
    model, spent = river(2, 2), 1 + 0.2 * np.eye(10)[0]
    found = OverHorizon(1e4, degrading_simulation(having(model))).effects_after(np.log(spent))
    rates = [plain_rate(model, 50, spent * (1 + 1e-7 * each)) for each in np.eye(10)]
    assert found == pytest.approx(np.log(rates / plain_rate(model, 50, spent)) / 1e-7, abs=1e-6)


def test_a_change_does_not_move_the_equilibrium_that_futures_start_from():
    before = degrading_simulation(having(river(2, 2)).updated(RunOptions(start="equilibrium")))
    after = ChangedSimulation.of(before, 0.2 * np.eye(10)[0])
    assert after.start(2, (1,)).sizes == pytest.approx(before.start(2, (1,)).sizes)


@pytest.mark.parametrize(
    "change", [RunOptions(start="equilibrium"), RunOptions(replicates=200), RiskOptions(horizon=9)]
)
def test_the_run_is_among_the_inputs_only_while_habitat_degrades(change):
    steady, degrading = having(STEADY), having(river(2, 2))
    assert rate_inputs(steady.updated(change)) == rate_inputs(steady)
    assert rate_inputs(degrading.updated(change)) != rate_inputs(degrading)
