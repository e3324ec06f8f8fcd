import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine.analyses.model.futures import simulate_futures, simulation_of
from metapva_engine.analyses.model.managers_view import managers_view
from metapva_engine.analyses.model.scenarios import compare_scenarios
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.presets import river, seven_by_seven
from metapva_engine.model.run_options import RunOptions, Survey
from metapva_engine.model.scenarios import Scenarios
from metapva_engine.model.settings import Catastrophes, Environment
from metapva_engine.model.simulation import RUN
from metapva_engine.notices import InputError
from metapva_engine.progress import Cancelled, final_result, watching
from metapva_engine.project.project import Project
from metapva_engine.project.storage import load_project, save_project
from metapva_engine.risk.options import RiskOptions

LONE = Model(patches=Patches.named("a", mu=-0.0561, sigma2=0.0353))


def project_of(model, replicates=200, start="sizes", **risk):
    run = RunOptions(replicates=replicates, start=start)
    return Project(model=model, run=run, risk=RiskOptions(**risk))


def futures_of(*arguments, **options):
    return final_result(simulate_futures(project_of(*arguments, **options)))


def notices_of(result):
    return " ".join(each.text for each in result.summary.notices)


def test_one_patch_is_the_diffusion_checked_yearly():
    futures = futures_of(LONE, 40_000, horizon=25)
    growth = futures.growth
    assert growth.mu == pytest.approx(-0.0561, abs=3 * growth.mu_error)
    assert growth.sigma2 == pytest.approx(0.0353, abs=3 * growth.sigma2_error)
    assert futures.risk.y[-1] == pytest.approx(0.200, abs=0.006)
    assert futures.diffusion[-1] == pytest.approx(0.2294, abs=0.008)
    assert futures.yearly_diffusion == pytest.approx(futures.risk.y, abs=0.008)
    spread = 1.96 * math.sqrt(0.0353 * 25)
    assert np.log(futures.fan.at(25).limits) == pytest.approx(
        math.log(100) - 0.0561 * 25 + np.array([-spread, spread]), abs=0.04
    )


def test_the_variance_is_the_long_run_one_and_not_one_years():
    growth = futures_of(replace(LONE, environment=Environment(autocorrelation=0.5))).growth
    assert growth.sigma2 == pytest.approx(3 * 0.0353, rel=0.06)


@pytest.mark.parametrize("start", ["sizes", "equilibrium"])
def test_threads_never_change_the_result(start, monkeypatch):
    monkeypatch.setattr("metapva_engine.model.simulation.BATCH_CELLS", 1)
    project = project_of(seven_by_seven(1), 100, start, horizon=10)
    one, *others = (
        final_result(simulation_of(project, project.model).tallies(each)) for each in (1, 2, 5)
    )
    assert len(set(one.log_ratios)) == 100
    for other in others:
        assert (other.log_totals == one.log_totals).all()
        assert (other.parts.shares == one.parts.shares).all()
        assert (other.parts.lowest == one.parts.lowest).all()


def test_streamed_figures_are_those_of_the_whole_trajectories():
    patches = Patches.named("abc", groups=("G", "", "G"), mu=[-0.1, 0, -0.05], size=[50, 100, 9])
    project = project_of(Model(patches=patches), 60, horizon=20, decline=0.5)
    simulation, batches = simulation_of(project, project.model), []
    for number in range(2):
        futures = simulation.start(30, (1, RUN, number))
        batches.append(
            [futures.sizes.copy()] + [futures.advance() or futures.sizes for _ in range(20)]
        )
    a, b, c = np.concatenate(batches, axis=2).transpose(1, 0, 2)
    rows = final_result(simulate_futures(project)).patches.table.rows
    assert [row[0] for row in rows] == ["The total", "Group G", "a", "b", "c"]
    for row, sizes in zip(rows, (a + b + c, a + c, a, b, c), strict=True):
        lowest = sizes.min(axis=0)
        expected = (sizes[0, 0], (lowest <= sizes[0] / 2).mean(), lowest.mean())
        assert (row[1], row[2], row[4]) == pytest.approx(expected)
        assert row[5] == pytest.approx(lowest.std(ddof=1) / math.sqrt(60), rel=1e-3)


def test_the_peak_of_a_random_walk_spreads_by_the_arcsine_law():
    """Half of all driftless walks peak from 15% to 85% of the way along."""
    model = Model(patches=Patches.named("abcdefghij", sigma2=0.05, dispersal=0), first_year=2000)
    project = project_of(model, 2, horizon=100)
    project = project.updated(replace(project.estimate, level=0.5))
    limits = final_result(simulate_futures(project)).patches.peak_limits
    assert limits.mean(axis=1) == pytest.approx([2014.6, 2085.4], abs=3)


def test_without_chance_every_future_peaks_with_the_typical_size():
    model = river(2, 1)
    model = replace(model, patches=replace(model.patches, groups=("Up",) * 4 + ("Down",) * 6))
    peak, earliest, latest = np.array([row[-3:] for row in futures_of(model).patches.table.rows]).T
    assert len(set(peak)) > 3
    assert peak.tolist() == earliest.tolist() == latest.tolist()


def test_an_equilibrium_start_brings_the_diffusion_curve_into_line():
    given = futures_of(seven_by_seven(1), 600)
    (remedy,) = given.notices[0].remedies
    settled = final_result(simulate_futures(project_of(given.model).updated(remedy.settings)))
    assert given.risk.y[-1] > given.yearly_diffusion[-1] + 0.15
    assert settled.risk.y == pytest.approx(settled.yearly_diffusion, abs=0.07)
    assert settled.fan.y[0] == pytest.approx(4900)


def test_cancelling_leaves_no_thread():
    def stop(fraction):
        if fraction is None and threading.active_count() > before:
            raise Cancelled

    before, project = threading.active_count(), project_of(seven_by_seven(1), 10**5, horizon=1000)
    with watching(stop), pytest.raises(Cancelled):
        final_result(simulation_of(project, project.model).tallies(2))
    assert threading.active_count() == before


def test_extinction_to_zero_is_counted_and_explained():
    wiped = replace(LONE, catastrophes=Catastrophes(regional_chance=0.1, regional_loss=1))
    futures = futures_of(wiped, 4000, horizon=10, decline=0.9999)
    assert futures.risk.y[-1] == pytest.approx(1 - 0.9**10, abs=0.025)
    assert futures.fan.y[-1] == 0
    assert futures.diffusion is None
    assert "no individual is left. λ and σ² describe only the others" in notices_of(futures)


def test_a_model_with_nothing_random_says_so():
    steady = Model(patches=Patches.named("ab", mu=math.log(0.5), sigma2=0, size=[8, 0]))
    futures = futures_of(steady, horizon=3, decline=0.75)
    assert futures.risk.y.tolist() == [0, 0, 1, 1]
    assert futures.summary.sentence.startswith("Nothing in this model is random")
    assert (futures.growth.sigma2, futures.lowest) == (0, pytest.approx(1))
    assert math.isnan(futures.patches.table.rows[2][2])


def test_edge_thresholds_and_horizons():
    assert futures_of(LONE, horizon=0).risk.y.tolist() == [0]
    below = futures_of(LONE, kind="count", threshold=500.0)
    assert below.risk.y[0] == below.diffusion[0] == 1
    assert "already at or below" in notices_of(below)
    with pytest.raises(InputError, match="size of every patch is 0"):
        futures_of(Model(patches=Patches.named("a", size=0)))


@pytest.mark.parametrize("mu", [-10.0, 10.0])
def test_extreme_growth_gives_finite_results(mu):
    wild = Environment(tails="heavy", tail_df=3)
    model = Model(patches=Patches.named("ab", mu=mu, sigma2=10, dispersal=0.5), environment=wild)
    futures = futures_of(model, 20, horizon=300)
    assert futures.risk.y[-1] == (mu < 0)
    assert np.isfinite(futures.patches.typical).all()
    assert futures.growth.mu == pytest.approx(mu, abs=1.5)


def test_scenarios_share_their_random_numbers():
    better = replace(LONE, patches=replace(LONE.patches, mu=LONE.patches.mu + 0.01))
    project = project_of(better, 400).updated(Scenarios().keeping("Before", LONE))
    comparison = final_result(compare_scenarios(project))
    before, after = comparison.outcomes
    assert after.fan.y / before.fan.y == pytest.approx(np.exp(0.01 * np.arange(51)))
    assert after.risk.y[-1] == final_result(simulate_futures(project)).risk.y[-1]
    first, second = comparison.risks.rows
    assert second[3] == pytest.approx(second[1] - first[1])
    assert second[4] < first[2]


def test_a_change_in_risk_that_no_future_shows_is_not_called_certain():
    project = project_of(LONE, 20, horizon=1).updated(
        Scenarios().keeping("Grid", seven_by_seven(1))
    )
    change, error = final_result(compare_scenarios(project)).risks.rows[1][3:]
    assert (change, error) == (0, pytest.approx(math.sqrt(2 * 22 / 24**3)))


def test_a_manager_counts_the_true_sizes_and_misses_the_sinks():
    model = replace(river(2, 1), first_year=2000)
    run = RunOptions(replicates=2, survey=Survey(error=0.0, years=(5, 30)))
    view = managers_view(Project(model=model, run=run))
    truth = futures_of(model, 2).patches.typical
    assert view.counts.first_year == 2005
    assert view.counts.counts == pytest.approx(truth[5:31].T, abs=0.5)
    assert any(each.looks == "Growing" and each.alone < 1 for each in view.sightings)
    assert "Simulated" in view.project.about.origin


def test_counting_error_has_the_stated_size():
    model = Model(patches=Patches.named("abc", sigma2=0, size=1e6))
    run = RunOptions(survey=Survey(patches=("c", "gone", "a"), error=0.3, years=(0, 400)))
    view = managers_view(Project(model=model, run=run))
    assert view.counts.sites == ("a", "c")
    assert np.log(view.counts.counts).std() == pytest.approx(0.3, rel=0.08)
    assert "no longer in the model" in notices_of(view)


def test_models_runs_and_scenarios_are_saved(tmp_path):
    grid = seven_by_seven(2)
    dispersal = replace(grid.dispersal, kernel="matrix", matrix=np.full((49, 49), 0.02))
    project = Project(
        model=replace(grid, dispersal=dispersal, demographic_noise=True),
        run=RunOptions(replicates=7, start="equilibrium", survey=Survey(patches=("Patch 2",))),
        scenarios=Scenarios().keeping("=1+1", river(4, 1)).keeping("", LONE),
    )
    save_project(project, tmp_path / "model.metapva")
    assert load_project(tmp_path / "model.metapva") == project
