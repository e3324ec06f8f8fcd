"""What the Sensitivity page says, from counts and from a model."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine import InputError, Project, load_project, save_project
from metapva_engine.data.counts import SiteInfo
from metapva_engine.model.dispersal import mixing
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.presets import river
from metapva_engine.model.sensitivity_options import (
    Budget,
    DensityOptions,
    Intervention,
    RiskAxes,
    SensitivityOptions,
)
from metapva_engine.model.settings import Dispersal
from metapva_engine.progress import final_result
from metapva_engine.project.model.futures import simulate_futures
from metapva_engine.project.sensitivity.density_check import (
    Agreement,
    check_density,
    check_families,
)
from metapva_engine.project.sensitivity.density_ranking import map_density, rank_by_density
from metapva_engine.project.sensitivity.group_effects import group_effects
from metapva_engine.project.sensitivity.intervention import try_intervention
from metapva_engine.project.sensitivity.patch_effects import patch_effects
from metapva_engine.project.sensitivity.priorities import find_priorities
from metapva_engine.project.sensitivity.risk_surface import map_risk
from metapva_engine.project.sensitivity.spending import spend_budget
from tests.tables import table_of, texts

STEADY = Model(
    patches=Patches.named(
        "ABCD",
        groups=("Up", "Up", "Down", ""),
        mu=[0, -0.05, -0.02, -0.1],
        sigma2=0,
        dispersal=0.1,
        habitat=[3, 1, 1, 1],
        cost=[400, 100, 100, 100],
    )
)
NOISY = Model(patches=Patches.named("ABCDEF", mu=-0.05, sigma2=0.1, dispersal=0.3))


def having(model=None, counts=None, **options):
    return Project(model=model, counts=counts, sensitivity=SensitivityOptions(**options))


def eigenvalue(model, factors=1):
    matrix = mixing(model).matrix().T * np.exp(model.patches.mu) * factors
    return np.linalg.eigvals(matrix).real.max()


def scores(table, **options):
    ranking = rank_by_density(having(counts=table, density=DensityOptions(**options)))
    return {each.name: each.density.value for each in ranking.standings}


def test_without_gaps_the_ranking_is_the_papers():
    counts = np.random.default_rng(1).poisson(20, (3, 12))
    habitat = np.array([1.0, 2.0, 4.0])
    info = tuple(
        SiteInfo(habitat=size, group=group) for size, group in zip(habitat, "XXY", strict=True)
    )
    table = replace(table_of(dict(zip("ABC", counts, strict=True))), info=info)
    densities = counts / habitat[:, None]
    a, b, c = (densities / densities.max(axis=0)).mean(axis=1)
    assert scores(table) == pytest.approx({"A": a, "B": b, "C": c})
    assert scores(table, ranked="groups") == pytest.approx({"X": (a + 2 * b) / 3, "Y": c})
    assert "only look dense" not in texts(rank_by_density(having(counts=table)).headline.notices)


def test_a_site_counted_only_while_the_densest_was_missed_is_not_flattered():
    years, gap = np.array([1, 2, 1, 3, 5, 4, 2, 6.0]), np.arange(8) >= 4
    sites = {
        "Big": np.where(gap, np.nan, 100 * years),
        "Middle": 20 * years,
        "Small": np.where(gap, 15 * years, np.nan),
    }
    table = table_of(sites)
    naive = np.nanmean(table.counts / np.nanmax(table.counts, axis=0), axis=1)
    assert naive[2] > naive[1]
    assert scores(table) == pytest.approx({"Big": 1, "Middle": 0.2, "Small": 0.15})
    assert "33% of the counts are missing" in texts(
        rank_by_density(having(counts=table)).summary.notices
    )


def test_sites_that_cannot_be_compared_are_named():
    blank = [None] * 4
    sites = {
        "A": [5, 6, 7, 8, *blank],
        "B": [1, 2, 1, 2, *blank],
        "Empty": [0, 0, 0, 0, *blank],
        "Later": [*blank, 9, 9, 9, 9],
        "Once": [99, None, None, None, *blank],
    }
    ranking = rank_by_density(having(counts=table_of(sites)))
    assert [each.name for each in ranking.standings] == ["A", "B", "Empty"]
    assert {"Later", "Once"} <= set(texts(ranking.summary.notices).splitlines())


def test_other_periods_show_a_change_of_leader():
    table = table_of({"Early": [9] * 8 + [1] * 8, "Late": [1] * 8 + [9] * 8, "Low": [0.5] * 16})
    ranking = rank_by_density(having(counts=table))
    assert [each.ranks for each in ranking.standings] == [(1, 2), (1, 2), (3, 3)]
    assert "not firm" in texts(ranking.summary.notices)
    assert scores(table, years=(2008, 2015))["Late"] == 1


def test_the_site_map_leaves_out_and_names_sites_without_a_position():
    info = (SiteInfo(latitude=45, longitude=-115), SiteInfo())
    table = replace(table_of({"A": [1, 2, 3], "B": [4, 5, 6]}), info=info)
    found = map_density(having(counts=table))
    assert found.places.patches.names == ("A",)
    assert found.standings[0].rank == 2
    assert "1 site with no position" in texts(found.summary.notices)


@pytest.mark.parametrize(
    "sites", [{"A": [1, 2, 3]}, {"A": [0, 0, 0], "B": [0, 0, 0]}, {"A": [None], "B": [None]}]
)
def test_the_headline_survives_counts_that_give_no_ranking(sites):
    project = having(counts=table_of(sites))
    assert "no ranking" in final_result(find_priorities(project)).summary.sentence
    with pytest.raises(InputError, match="two or more sites"):
        rank_by_density(project)


def test_unconnected_like_patches_are_said_to_have_no_limit():
    model = Model(patches=Patches.named("AB", sigma2=0, dispersal=0))
    assert "not long-term limits" in texts(final_result(patch_effects(having(model))).notices)


def test_a_good_patch_that_nothing_reaches_is_pointed_out():
    patches = Patches.named("ABC", size=[5, 5, 0], mu=[0, 0, 0.3], sigma2=0)
    for kernel, warned in (("size", True), ("even", False)):
        model = Model(patches=patches, dispersal=Dispersal(kernel=kernel))
        notices = final_result(patch_effects(having(model))).notices
        assert ("can reach “C”" in texts(notices)) == warned


def test_extras_are_left_out_with_a_notice_and_habitat_growth_can_be_changed():
    model = river(4, 1)
    everywhere = Intervention(patches=model.patches.names, change=0.05)
    trial = final_result(try_intervention(having(model, intervention=everywhere)))
    assert "without habitat degradation and the cycle" in texts(trial.effects.notices)
    assert "risk is simulated without" in texts(trial.summary.notices)
    assert trial.proposal.change_in_mu == pytest.approx(np.log(1.05))


def test_a_population_is_ranked_for_each_unit_of_habitat():
    a, b, c, _ = final_result(patch_effects(having(STEADY))).elasticity.values
    found = final_result(group_effects(having(STEADY)))
    ranked = {name: each.value for name, each in found.ranked}
    assert ranked == pytest.approx({"Up": (a + b) / 4, "Down": c})


def test_a_sparse_source_upstream_defeats_the_shortcut():
    model = Model(
        patches=Patches.named("ABCDE", mu=[0.5, 0, 0, 0, -0.05], sigma2=0, dispersal=0.39),
        landscape="chain",
        dispersal=Dispersal(kernel="directional", direction="east", global_share=0.001),
    )
    check = final_result(check_density(having(model)))
    assert "poor guide" in texts(check.summary.notices)


def test_rank_correlation_allows_for_ties():
    first, second = np.array([[1, 2, 2, 5, 7.0], [3, 1, 4, 4, 4]])[:, :, None]
    ours = Agreement.of(first, second, np.ones(5)).correlation
    assert ours == pytest.approx(stats.spearmanr(first[:, 0], second[:, 0])[0])


def test_density_ranks_the_three_families_well():
    medians = [row[1] for row in final_result(check_families(having(landscapes=3))).table.rows]
    assert min(medians) > 0.7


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


def test_a_budget_is_spent_within_the_caps_and_its_gains_are_true():
    found = final_result(spend_budget(having(STEADY, budget=Budget(amount=15, cap=0.1))))
    assert np.log1p(found.improvement) @ STEADY.patches.cost == pytest.approx(15)
    assert found.improvement.max() == pytest.approx(0.1)
    proposed, densest, even = (curve.y[-1] for curve in found.curves)
    assert proposed == pytest.approx(eigenvalue(STEADY, 1 + found.improvement), abs=1e-5)
    assert even == pytest.approx(eigenvalue(STEADY, np.exp(3.75 / STEADY.patches.cost)), abs=1e-5)
    assert proposed >= densest > even


def test_money_beyond_the_caps_is_reported():
    found = final_result(spend_budget(having(STEADY, budget=Budget(amount=1e6))))
    assert found.improvement == pytest.approx(0.1)
    assert "not spent" in texts(found.summary.notices)


def test_synchrony_raises_risk_and_a_cell_is_an_ordinary_run():
    surfaces = list(map_risk(having(NOISY)))
    risk, across = surfaces[-1].risk, surfaces[-1].across
    assert np.isfinite(surfaces[0].risk).sum() == 1
    assert (risk[-1, 1:] > risk[0, 1:] + 0.2).all()
    assert across.values[across.nearest] == pytest.approx(30)
    ordinary = final_result(simulate_futures(having(NOISY))).risk.y[-1]
    assert risk[0, across.nearest] == pytest.approx(ordinary)


def test_the_options_survive_saving(tmp_path):
    project = having(
        STEADY,
        layer="cost",
        density=DensityOptions(ranked="groups", years=(1980, 1995)),
        landscapes=7,
        intervention=Intervention(patches=("A", "=1+1"), treatment="remove"),
        budget=Budget(amount=3.5, cap=0.2),
        risk_map=RiskAxes(across="growth", upright="variance"),
    )
    save_project(project, tmp_path / "saved.metapva")
    assert load_project(tmp_path / "saved.metapva") == project


def test_the_command_ranks_a_table_of_patches(cli, text_file):
    path = text_file("name,size,mu,sigma2,dispersal\nA,9,0.1,0,0.2\nB,9,-0.1,0,0.2\n")
    found = cli("sensitivity", path, "--json").json
    model = Model(patches=Patches.named("AB", mu=[0.1, -0.1], dispersal=0.2))
    assert found["mu"] == pytest.approx(np.log(eigenvalue(model)), abs=1e-8)
    slope = np.log(eigenvalue(model, np.exp([1e-6, 0])) / eigenvalue(model)) / 1e-6
    assert found["patches"][0]["elasticity"] == pytest.approx(slope, abs=1e-5)
    assert sum(each["share"] for each in found["patches"]) == pytest.approx(1)
    assert "Reproductive value" in cli("sensitivity", path).out
