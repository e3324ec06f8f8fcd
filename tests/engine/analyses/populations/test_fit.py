import math
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import (
    CountTable,
    InputError,
    Project,
    SeriesOptions,
    load_project,
    save_project,
)
from metapva_engine.analyses.populations.abundance import smooth_abundance
from metapva_engine.analyses.populations.estimates import estimate_populations
from metapva_engine.analyses.populations.fit import project_fit, project_sites
from metapva_engine.analyses.populations.ranking import compare_models
from metapva_engine.data.totals import site_mu_corrections
from metapva_engine.estimation.filled import fill_gaps
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.progress import Cancelled, final_result, watching
from tests.panels import project_of, simulated_logs
from tests.tables import table_of, texts


def with_counts(project, counts, **layers):
    return project.updated(replace(project.counts, counts=counts, **layers))


def rows_of(project):
    return {row[0]: row[1:] for row in final_result(estimate_populations(project)).table.rows}


def test_the_options_survive_saving(tmp_path):
    options = FitOptions(
        likelihood="ml", observation="none", populations="groups", shift_year=1999, bootstrap=True
    )
    save_project(Project(fit=options), tmp_path / "a.metapva")
    assert load_project(tmp_path / "a.metapva").fit == options


def test_thin_sites_and_zeros_are_named():
    project = project_of(simulated_logs(4, 15, seed=1))
    counts = project.counts.counts.copy()
    counts[0], counts[1, -3:] = np.nan, 0
    project = with_counts(project, counts)
    fitted = project_fit(project)
    assert fitted.sites == ("Site 2", "Site 3", "Site 4")
    for words in "left out", "Site 1", "zero at Site 2", "treated as missing", "2002–2004":
        assert words in texts(fitted.notices)
    replaced = project_fit(project.updated(SeriesOptions(zero_value=0.5)))
    assert replaced.growth[0] < fitted.growth[0] - 0.2


def test_a_trend_carried_far_beyond_its_counts_is_warned_of():
    logs = simulated_logs(3, 30, seed=1)
    assert not project_fit(project_of(logs)).notices
    logs[0, 3:] = np.nan
    notice = project_fit(project_of(logs)).notices[0]
    assert notice.details == ("Site 1: last counted in 1992",)
    assert "too long ago" not in texts(
        project_fit(project_of(logs).updated(notice.remedies[0].settings)).notices
    )


def test_the_fit_keeps_to_the_chosen_sites_and_years():
    project = project_of(simulated_logs(4, 15, seed=1))
    fitted = project_fit(project.updated(SeriesOptions(excluded=("Site 1",), years=(1992, 2003))))
    assert fitted.data.describe() == "3 sites, 1992–2003"


def test_growth_includes_the_hatchery_correction():
    project = project_of(simulated_logs(2, 15, seed=2))
    project = with_counts(project, project.counts.counts, wild_fraction=np.full((2, 15), 0.5))
    options = SeriesOptions(hatchery_effectiveness=1.0, generation_time=4)
    change = project_fit(project.updated(options)).growth - project_fit(project).growth
    assert change == pytest.approx([np.log(0.5) / 4] * 2, abs=1e-6)
    assert change == pytest.approx(site_mu_corrections(project.counts, options), abs=1e-6)
    assert (
        rows_of(project.updated(options))["μ: Site 1"][0] < rows_of(project)["μ: Site 1"][0] - 0.17
    )


def test_past_a_hundred_sites_groups_are_offered_and_gaps_are_filled_in_batches():
    project = project_of(simulated_logs(104, 8, seed=3, blank=0.1), ("North", "South") * 52)
    with pytest.raises(InputError, match="up to 100 sites, and 104") as refusal:
        project_fit(project)
    ways = {each.label: each.settings for each in refusal.value.remedies}
    assert len(project_fit(project.updated(ways["Fit South"])).sites) == 52
    assert len(project_fit(project.updated(ways["Use the 100 best counted"])).sites) == 100
    filled, notices = fill_gaps(project.counts, project.series)
    assert np.isfinite(filled.counts).all()
    assert "3 batches" in texts(notices)


def test_the_effective_number_follows_from_the_mean_correlation():
    project = project_of(simulated_logs(6, 60, seed=4, correlation=0.6))
    rows, process = rows_of(project), project_fit(project).fit.process
    correlation, _, low, high = rows["Mean correlation"]
    assert correlation == pytest.approx(process[0, 1] / process[0, 0])
    assert low < 0.6 < high
    assert rows["Independent populations"][0] == pytest.approx(6 / (1 + 5 * correlation))


def test_abundance_spans_gaps_with_wider_bands():
    logs = simulated_logs(3, 20, seed=5, correlation=0.9)
    logs[:, 15:] += 1.5
    logs[0, 6:11] = np.nan
    result = smooth_abundance(project_of(logs).updated(SeriesOptions(site="Site 1")))
    band = result.curve.bands[0]
    assert ((band.low < result.curve.y) & (result.curve.y < band.high)).all()
    assert np.isnan(result.counts[8])
    assert (band.high / band.low)[8] > (band.high / band.low)[2]
    assert result.shared.x[result.shared.y.argmax()] == 2005


def test_a_comparison_can_be_stopped_inside_a_fit():
    calls = []

    def stop_soon(fraction):
        calls.append(fraction)
        if len(calls) == 5:
            raise Cancelled

    with watching(stop_soon), pytest.raises(Cancelled):
        next(compare_models(project_of(simulated_logs(3, 20, seed=6))))


def test_the_fit_of_several_sites_borrows_ages_as_the_headline_does():
    counts = 500 * np.exp(np.random.default_rng(1).normal(0, 0.2, (3, 12)).cumsum(axis=1))
    ages = np.full((*counts.shape, 4), np.nan)
    ages[2] = [0, 0, 0, 1]
    wild = np.full(counts.shape, 0.5)
    table = CountTable(("A", "B", "C"), 2000, counts, wild_fraction=wild, age_shares=ages)
    options = SeriesOptions(excluded=("C",), hatchery_effectiveness=1)
    corrections = project_sites(Project(counts=table, series=options)).mu_corrections
    assert corrections == pytest.approx([math.log(0.5) / 4] * 2)


def test_replacing_zeros_from_the_fit_of_several_sites_keeps_the_site_picked():
    table = table_of({"A": [50, 40, 45, 30, 35, 20, 28, 31], "B": [9, 4, 0, 6, 3, 5, 2, 4]})
    options = SeriesOptions(site="B")
    notices = project_fit(Project(counts=table, series=options)).notices
    offered = [each.settings for notice in notices for each in notice.remedies]
    assert replace(options, zero_value=0.5) in offered
