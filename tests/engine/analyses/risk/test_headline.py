"""The headline of a population that rose, and has long been falling."""

from dataclasses import replace

import numpy as np

from metapva_engine import assess, phrases
from metapva_engine.analyses.actions.plans import analyse_plans
from metapva_engine.analyses.risk.headline import analyse_risk
from metapva_engine.analyses.risk.outlooks import averaged_risks
from metapva_engine.analyses.risk.red_list import analyse_red_list
from metapva_engine.analyses.risk.sites import analyse_site_risks
from metapva_engine.progress import final_result
from metapva_engine.project.opening import open_file
from metapva_engine.project.project import NEW_PROJECT
from tests.reference import shared_file
from tests.tables import table_of


def project_with(steps):
    noise = np.random.default_rng(1).normal(0, 0.03, len(steps))
    counts = np.round(100 * np.exp(np.cumsum(steps) + noise))
    return replace(NEW_PROJECT, counts=table_of({"A": counts}))


def test_a_long_fall_after_a_rise_leads_with_the_risk_if_that_fall_goes_on():
    project = project_with([0.25] * 20 + [-0.12] * 15)
    summary = analyse_risk(project).summary
    since = project.updated(summary.notices[0].remedies[0].settings)
    whole, falling = (averaged_risks(each)["continues"] for each in (project, since))
    assert since.series.years == (2019, 2034)
    assert whole < 0.2 < 0.9 < falling
    assert summary.emphasis == f"{phrases.probability(falling)} if the fall since 2019 continues"
    assert f"it is {phrases.probability(whole)} if the trend continues" in summary.sentence


def test_a_fall_of_a_few_years_does_not():
    summary = analyse_risk(project_with([0.15] * 20 + [-0.3] * 4)).summary
    assert "if the fall" not in summary.sentence


def test_a_bust_of_nine_years_does():
    project = open_file(shared_file("../inputs/boom_then_bust.csv"))
    assert analyse_risk(project).summary.emphasis == "over 99% if the fall since 2011 continues"


def test_the_fur_seals_are_not_called_safe():
    summary = analyse_risk(open_file(shared_file("monitoring/furseal_pups.csv"))).summary
    assert "if the fall since 1996 continues" in summary.emphasis
    assert int(summary.figures[-3].value.strip("over %")) > 80


def test_a_survey_routes_birds_are_not_taken_for_the_whole_population():
    project = open_file(shared_file("monitoring/bbs_new_hartford.csv"))
    project = project.updated(replace(project.series, generation_time=3))
    assert {each.code[0] for each in analyse_red_list(project).listings} == {"A"}


def test_every_other_risk_of_the_fur_seals_owns_to_the_fall():
    project = open_file(shared_file("monitoring/furseal_pups.csv"))
    assert "understate" in final_result(analyse_site_risks(project)).summary.sentence
    assert analyse_plans(project).summary.notices[0].remedies[0].label == "Use only 1996–2024"
    (unit,) = assess(project.counts.select(sites=["CS"])).units
    assert unit.risk["fall_continues"] > 0.8 > unit.risk["continues"]


def test_one_good_year_does_not_make_a_steady_population_endangered():
    found = analyse_red_list(open_file(shared_file("field/puget_chinook.csv")))
    assert found.label == "Not met"
