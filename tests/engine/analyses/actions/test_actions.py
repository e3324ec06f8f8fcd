import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine import InputError, RiskOptions, SeriesOptions, load_project, save_project
from metapva_engine.analyses.actions.goals import analyse_decision, analyse_needed_gain
from metapva_engine.analyses.actions.plans import analyse_plans
from metapva_engine.estimation.priors import SupportOptions
from metapva_engine.risk.action_options import (
    Action,
    ActionOptions,
    Judgement,
    Plan,
    with_growth_plan,
)
from metapva_engine.risk.actions import overall_chance
from metapva_engine.risk.criteria_options import CriteriaOptions
from metapva_engine.risk.passage import probability_within
from tests.engine.risk.simulated import SNAKE
from tests.tables import texts

HARVEST = Action(name="Harvest", kind="harvest", harvest_before=0.08)
PASSAGE = Action(name="Passage", kind="survival", downstream_gain=0.05)
BOTH = ActionOptions(
    actions=(HARVEST, PASSAGE), plans=(Plan(name="Both", actions=("Harvest", "Passage")),)
)
PLANNED = SNAKE.updated((BOTH, SeriesOptions(generation_time=4.5)))
GROWTH = stats.t(6.841, -0.0561, math.sqrt(0.0353 / 34))


def plain_risks(change):
    rng = np.random.default_rng(3)
    sigma2 = 6.841 * 0.0353 / rng.chisquare(6.841, 200_000)
    mu = rng.normal(-0.0561, np.sqrt(sigma2 / 34))
    return probability_within(mu + change, sigma2, math.log(10), 50)


def test_published_effects_and_their_sum():
    outcomes = analyse_plans(PLANNED).outcomes
    factors = [math.exp(each.change_in_mu) for each in outcomes]
    assert factors == pytest.approx([1, 1.018702, 1.010901, 1.018702 * 1.010901], abs=1e-6)
    both = outcomes[-1]
    assert both.growing == pytest.approx(GROWTH.sf(-both.change_in_mu))
    expected = probability_within(-0.0561 + both.change_in_mu, 0.0353, math.log(10), 50)
    assert both.risk.value == pytest.approx(expected)


def test_the_workshops_decision_table():
    support = np.array([0.15, 0.3, 0.5, 0.05])
    chances = ((0.3, 0.5, 0.8, 1), (0.1, 0.3, 0.6, 1), (0, 0.2, 0.5, 0.8))
    assert [overall_chance(support, each) for each in chances] == pytest.approx(
        [0.645, 0.455, 0.35]
    )


def test_computed_chances_sum_to_the_chance_of_the_goal():
    change = analyse_plans(PLANNED).outcomes[-1].change_in_mu
    *_, in_range, above, overall = analyse_decision(PLANNED).table.rows[-1]
    enough = (GROWTH.cdf(0) - GROWTH.cdf(-change)) / (GROWTH.cdf(0) - GROWTH.cdf(math.log(0.95)))
    assert (in_range, above, overall) == pytest.approx((enough, 1, GROWTH.sf(-change)))
    by_risk = analyse_decision(PLANNED.updated(replace(BOTH, goal="risk", target_risk=0.2)))
    assert by_risk.table.rows[-1][-1] == pytest.approx(
        (plain_risks(change) <= 0.2).mean(), abs=0.01
    )


def test_the_gain_for_a_target_growth_rate():
    rows = {row[0]: row[1:] for row in analyse_needed_gain(PLANNED).table.rows}
    assert rows["At the estimate"] == pytest.approx(np.expm1([0.0561, 0.0561 * 4.5]))
    assert rows["80%"][0] == pytest.approx(math.expm1(-GROWTH.ppf(0.2)))


def test_the_gain_for_a_low_risk_reaches_it_with_the_confidence_asked():
    needed = analyse_needed_gain(PLANNED.updated(replace(BOTH, goal="risk")))
    changes = {row[0]: math.log1p(row[1]) for row in needed.table.rows}
    assert (plain_risks(changes["80%"]) <= 0.05).mean() == pytest.approx(0.8, abs=0.01)
    at_estimate = probability_within(changes["At the estimate"] - 0.0561, 0.0353, math.log(10), 50)
    assert at_estimate == pytest.approx(0.05, abs=1e-5)


def test_no_gain_helps_a_population_that_is_already_below_the_threshold():
    below = RiskOptions(kind="count", size=40, threshold=50)
    needed = analyse_needed_gain(PLANNED.updated((below, replace(BOTH, goal="risk"))))
    assert needed.summary.sentence.startswith("No feasible gain")
    assert needed.table.text_rows()[0][1] == "out of reach"


def test_without_a_generation_time_only_direct_changes_are_shown():
    options = with_growth_plan(BOTH, "Habitat", 0.02)
    assert with_growth_plan(options, "Habitat", 0.02) == options
    plans = analyse_plans(SNAKE.updated(options))
    changes = {each.name: each.change_in_mu for each in plans.outcomes}
    assert changes == pytest.approx({"No action": 0, "Habitat": 0.02})
    assert "to see “Harvest”, “Passage” and “Both”" in texts(plans.summary.notices)


def test_plans_follow_their_actions():
    renamed = BOTH.with_actions((replace(HARVEST, name="Ban"), PASSAGE))
    assert renamed.plans[0].actions == ("Ban", "Passage")
    assert BOTH.with_actions((PASSAGE,)).plans[0].actions == ("Passage",)
    with pytest.raises(InputError, match="“Both” is already in use"):
        BOTH.with_actions((replace(HARVEST, name="Both"), PASSAGE))


def test_every_setting_survives_saving(tmp_path):
    support = SupportOptions(method="informative", prior_sigma2=0.02)
    project = PLANNED.updated(
        (
            RiskOptions(support=support, baseline=(1960, 1975), growth_bounds=(0.8, 1.0, 1.1)),
            CriteriaOptions(mature=900.0, recovery_target=2000.0, survival_years=(20, 80)),
            replace(BOTH, judgements=(Judgement(name="=A", chances=(0.3, 0.5, 0.8, 1.0)),)),
        )
    )
    save_project(project, tmp_path / "plans.metapva")
    assert load_project(tmp_path / "plans.metapva") == project
