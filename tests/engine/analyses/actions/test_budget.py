"""What to fund."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from metapva_engine import InputError, Project, fund_projects, load_project, simulate
from metapva_engine.analyses.actions.budget import analyse_budget
from metapva_engine.analyses.actions.goals import analyse_needed_gain
from metapva_engine.analyses.actions.places import acting_model
from metapva_engine.analyses.actions.plans import analyse_plans
from metapva_engine.analyses.actions.prospects import prospects_of
from metapva_engine.analyses.actions.shortlist import shortlist_of
from metapva_engine.analyses.actions.spending import spend_budget
from metapva_engine.model.choices import knapsack
from metapva_engine.model.dispersal import mixing
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.payoff import PAYOFF, changed_simulation
from metapva_engine.model.presets import river
from metapva_engine.model.sensitivity_options import Budget
from metapva_engine.model.stages.editing import with_life_cycle
from metapva_engine.model.stages.templates import TEMPLATES, Answers, from_answers
from metapva_engine.progress import final_result
from metapva_engine.project.migrations import migrated
from metapva_engine.risk.action_options import Action
from metapva_engine.risk.funding_options import Candidate
from tests.engine.analyses.actions import lists
from tests.engine.analyses.actions.lists import candidates, funded, landscape
from tests.engine.analyses.sensitivity.models import NOISY, STEADY, eigenvalue, having
from tests.engine.analyses.sensitivity.test_intervention_rate import plain_rate
from tests.tables import table_of, texts


def project_in(where, price, gain, **others):
    return Candidate(name=f"{where} {price}", where=where, price=price, gain=gain, **others)


def sharing(model, amount, **settings):
    project = funded(having(model, budget=Budget(amount=amount)), spent_on="patches", **settings)
    return final_result(spend_budget(project))


@pytest.mark.parametrize(("seed", "count"), [(0, 15), *((seed, 9) for seed in range(1, 9))])
def test_the_set_is_the_best_by_brute_force(seed, count):
    rng = np.random.default_rng(seed)
    model = landscape(rng, 6)
    projects, budget = candidates(rng, model, count), 35 * count * rng.uniform(0.2, 0.6)
    found = fund_projects(funded(model, projects), budget=budget)
    chosen, gain = lists.best_set(model, projects, budget)
    assert (found.chosen, found.proven_best) == (chosen, True)
    assert found.mu_gain == pytest.approx(gain, abs=1e-9)
    assert found.spent + found.left_over == pytest.approx(budget)


def test_with_chance_the_set_is_the_best_in_a_plain_simulation():
    rng = np.random.default_rng(3)
    model = landscape(rng, 4, sigma2=0.05)
    projects = candidates(rng, model, 6)
    found = fund_projects(funded(model, projects), budget=100)
    sets, changes = lists.every_set(model, projects, 100)
    moves, sizes, logs = mixing(model).matrix(), np.ones((len(sets), 40, 4)), 0
    for year in range(1100):
        shocks = rng.normal(model.patches.mu, 0.05**0.5, (40, 4))
        sizes = (sizes * np.exp(shocks + changes[:, None])) @ moves
        logs += np.log(sizes.sum(axis=2)).mean(axis=1) * (year >= 100) / 1000
        sizes /= sizes.sum(axis=2, keepdims=True)
    assert found.chosen == tuple(projects[n].name for n in np.flatnonzero(sets[logs.argmax()]))
    assert found.mu_gain == pytest.approx(logs.max() - logs[0], rel=0.04)
    assert found.risk_before == simulate(Project(model=model)).risk[-1] > found.risk_after


def one_plan(payoff, steps, replicates):
    """Each replicate's ln λ, by the simulator itself on the payoff's random years."""
    seed = int(np.random.SeedSequence([payoff.simulation.seed, PAYOFF, 0]).generate_state(1)[0])
    changed = changed_simulation(payoff.simulation, payoff.targets, steps)
    futures, logs = changed.start(replicates, (seed, PAYOFF)), []
    for _ in range(changed.horizon):
        futures.advance()
        logs.append(futures.log_totals())
    return (logs[-1] - logs[payoff.dropped - 1]) / (changed.horizon - payoff.dropped)


@pytest.mark.parametrize("order", ["growth-first", "dispersal-first"])
@pytest.mark.parametrize("rates", [None, ("", ""), ("Adult survival", "births"), ("survival", "")])
def test_plans_run_side_by_side_gain_what_each_does_alone(rates, order):
    model = replace(NOISY, dispersal=replace(NOISY.dispersal, variation=0.5), order=order)
    if rates:
        model = with_life_cycle(model, TEMPLATES["Large mammal"]()).model
    first, second = rates or ("", "")
    listed = [project_in("A", 1, 0.2, rate=first), project_in("A; B", 1, 0.1, rate=second)]
    project = funded(model, listed)
    payoff = prospects_of(project).rough_payoff(
        shortlist_of(project.actions.funding, model).targets
    )
    steps = np.log([[1.2, 1], [1.2, 1.1]])
    alone = [one_plan(payoff, each, 5) for each in steps]
    assert payoff.log_growth(steps, 5) == pytest.approx(np.array(alone))


def test_with_life_stages_the_set_and_its_gain_are_those_of_the_matrix():
    cycle = from_answers(Answers(breeding_age=3, young=0.6, adult_survival=0.85, variation=0))
    model, matrix = with_life_cycle(None, cycle).model, cycle.mean_matrix()
    listed = [
        Candidate(name=rate, where="All", price=1, gain=gain, rate=rate)
        for rate, gain in {"births": 0.2, "Adult survival": 0.05, "Age 1 survival": 0.1}.items()
    ]
    found, better = fund_projects(funded(model, listed), budget=1), matrix.copy()
    better[-1, -1] *= 1.05
    before, after = (np.linalg.eigvals(each).real.max() for each in (matrix, better))
    assert found.chosen == ("Adult survival",)
    assert found.mu_gain == pytest.approx(np.log(after / before))
    assert f"{before:.3f} → {after:.3f}" in [each.value for each in found.summary.figures]


def test_a_long_list_says_that_it_is_not_proven_and_how_sure_it_is():
    projects = [project_in("ABCD"[n % 4], 10 + n / 100, 0.01) for n in range(40)]
    found = fund_projects(funded(STEADY, projects), budget=105)
    assert (found.proven_best, {name[0] for name in found.chosen}) == (False, {"A"})
    assert "searches from different starts" in texts(found.summary.notices)


def test_a_knapsack_is_filled_as_by_brute_force():
    rng = np.random.default_rng(1)
    sets = (np.arange(2**12)[:, None] >> np.arange(12)) & 1
    for _ in range(20):
        values, prices = rng.random((2, 12))
        best = (sets @ values)[sets @ prices <= 2].max()
        assert knapsack(values, prices, 2) @ values == pytest.approx(best)


def test_prices_that_add_up_to_the_budget_fit_it():
    projects = [project_in("A", 0.1, 0.01), project_in("B", 0.2, 0.01), project_in("C", 0, -0.01)]
    found = fund_projects(funded(STEADY, projects), budget=0.3)
    assert (found.chosen, found.left_over) == (("A 0.1", "B 0.2"), 0)
    assert fund_projects(funded(STEADY, projects), budget=0).chosen == ()


def test_projects_can_be_fixed_in_and_out():
    projects = [project_in("A", 5, 0.1, fixed="out"), project_in("D", 5, 0.01, fixed="in")]
    project = funded(STEADY, [*projects, project_in("B", 5, 0.01), project_in("C", 5, 0.05)])
    assert fund_projects(project, budget=10).chosen == ("D 5", "C 5")
    with pytest.raises(InputError, match="fixed in cost 5, and the budget is 4"):
        fund_projects(project, budget=4)


def test_a_patch_that_nothing_can_reach_gains_nothing():
    model = Model(patches=Patches.named("AB", size=[9, 0], mu=[0, 0.5], sigma2=0, dispersal=0))
    found = fund_projects(
        funded(model, [project_in("A", 1, 0.01), project_in("B", 1, 0.5)]), budget=1
    )
    assert (found.chosen, found.left_out) == (("A 1",), ("B 1",))
    assert found.mu_gain == pytest.approx(np.log(1.01))


def test_guesses_show_which_choices_hold():
    sure = project_in("All", 1, 0.1, low=0.09, high=0.11)
    close = project_in("All", 2, 0.021, low=0.001, high=0.041)
    project = funded(
        STEADY, [sure, close, project_in("All", 2.1, 0.02), project_in("D", 2, 1e-4)], budget=3.5
    )
    found = final_result(analyse_budget(project))
    shares = {row[0]: row[2] for row in found.table.rows}
    assert (shares["All 1"], shares["D 2"]) == (1, 0)
    assert shares["All 2"] == pytest.approx(1 - shares["All 2.1"]) == pytest.approx(0.525, abs=0.03)
    assert found.selection.gains.values[0] == pytest.approx(np.log(1.09 * 1.001))


def test_counts_alone_start_from_the_estimate_and_weigh_sites_by_their_shares():
    course = np.exp(np.random.default_rng(1).normal(-0.03, 0.2, 20).cumsum())
    # The small site was last counted before the fall, when it seemed the larger.
    sites = {"Big": 900 * course, "Small": np.where(np.arange(20) < 5, 100 * course, np.nan)}
    base = Project(counts=table_of(sites))
    assert acting_model(base).patches.size[1] / acting_model(base).patches.size[0] == pytest.approx(
        1 / 9
    )
    project = funded(base, [project_in("Small", 1, 1e-3), project_in("Big", 1, 1e-3)])
    found = fund_projects(project, budget=1)
    assert found.chosen == ("Big 1",)
    assert found.mu_gain == pytest.approx(0.9e-3, rel=0.01)
    plan = replace(
        base.actions, actions=(Action(name="Same", growth_gain=np.expm1(found.mu_gain)),)
    )
    risks = [each.risk.value for each in analyse_plans(base.updated(plan)).outcomes]
    assert [found.risk_before, found.risk_after] == pytest.approx(risks)


@pytest.mark.parametrize("seed", range(4))
def test_money_for_patches_is_split_as_by_brute_force(seed):
    model = landscape(np.random.default_rng(seed), 6)
    found = sharing(model, 45)
    assert found.proposal.change_in_mu == pytest.approx(lists.best_split(model, 45, 0.1))


def test_a_cost_buys_one_percent():
    streams = Model(patches=Patches.named("ABCDEFGH", sigma2=0, cost=200_000))
    assert sorted(sharing(streams, 400_000).improvement)[-2:] == pytest.approx([0, 1.01**2 - 1])
    with pytest.raises(InputError, match="no costs yet"):
        sharing(NOISY, 500_000)


def test_the_costs_of_an_old_project_keep_their_meaning():
    found = sharing(STEADY, 15, cost_buys="mu")
    assert np.log1p(found.improvement) @ STEADY.patches.cost == pytest.approx(15)
    proposed, densest, even = (curve.y[-1] for curve in found.curves)
    assert proposed == pytest.approx(eigenvalue(STEADY, 1 + found.improvement))
    assert even == pytest.approx(eigenvalue(STEADY, np.exp(3.75 / STEADY.patches.cost)))
    assert proposed >= densest > even
    assert "not spent" in texts(sharing(STEADY, 1e6, cost_buys="mu").summary.notices)
    funding = load_project(Path(__file__).parents[3] / "formats/format-1.metapva").actions.funding
    assert (funding.cost_buys, funding.spent_on) == ("mu", "patches")
    assert migrated({"model": {"patches": {"cost": [1, 1]}}}, 1).get("actions") is None


def test_money_turns_from_a_source_that_degrades_to_a_stream_that_lasts():
    model = river(2, 2)
    rates = [plain_rate(model, 50, 1 + 0.1 * each) for each in np.eye(10)]
    found = sharing(model, np.log(1.1), cost_buys="mu")
    assert found.improvement.argmax() == np.argmax(rates) == 5
    assert found.curves[0].y[-1] == pytest.approx(max(rates))
    assert "“Stream 6” takes λ over 50 years of degradation" in found.summary.sentence


def test_plans_in_a_model_alone_are_its_own_simulations():
    base = Project(model=Model(patches=Patches.named("AB", mu=-0.05)))
    better = Project(model=Model(patches=Patches.named("AB", mu=-0.05 + np.log(1.02))))
    actions = replace(base.actions, actions=(Action(name="Up", growth_gain=0.02),), goal="risk")
    before, after = analyse_plans(base.updated(actions)).outcomes
    assert (before.risk.value, after.risk.value) == (
        simulate(base).risk[-1],
        simulate(better).risk[-1],
    )
    assert after.growth_rate.value / before.growth_rate.value == pytest.approx(1.02)
    needed = analyse_needed_gain(base.updated(actions)).table.rows[0][1]
    enough = Project(model=Model(patches=Patches.named("AB", mu=-0.05 + np.log1p(needed))))
    assert 0.045 < simulate(enough).risk[-1] <= 0.05
