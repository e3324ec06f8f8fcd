from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import SeriesOptions
from metapva_engine.analyses.checks.synchrony import check_synchrony
from metapva_engine.checks.options import CheckOptions, SynchronyStudy
from metapva_engine.checks.synchrony import quick_fits
from metapva_engine.estimation.state_space.fit import fit_logs, search_of
from metapva_engine.estimation.state_space.options import PROCESS_FORMS, FitOptions
from metapva_engine.progress import final_result
from tests.panels import panel_of, project_of, simulated_logs
from tests.tables import texts


def synchrony(logs):
    checks = CheckOptions(synchrony=SynchronyStudy(most_sites=4, replicates=20))
    return final_result(check_synchrony(project_of(logs).updated(checks)))


def test_counting_error_dilutes_mvds_correlation_but_not_remls():
    logs = simulated_logs(6, 80, seed=1, correlation=0.8)
    found, truth = synchrony(logs), fit_logs(logs[:4])
    mvd, _, reml = found.scores
    assert reml.correlation.value == pytest.approx(found.true_correlation, abs=0.08)
    diluted = truth.process[0, 1] / (truth.process[0, 0] + 2 * truth.observation[0, 0])
    assert mvd.correlation.value == pytest.approx(diluted, abs=0.05)
    assert reml.true_form.value > 0.6
    assert "can tell" in found.summary.emphasis
    assert "the 4 best counted of 6 sites" in texts(found.summary.notices)


def test_short_noisy_series_cannot_tell():
    assert "cannot tell" in synchrony(simulated_logs(3, 14, seed=1, error=0.05)).summary.emphasis


def test_quick_fits_reach_the_peaks_of_the_full_search():
    logs = simulated_logs(4, 40, seed=2, blank=0.05)
    fits = quick_fits(search_of(panel_of(logs)), FitOptions(), tuple(PROCESS_FORMS))
    full = [fit_logs(logs, FitOptions(process=form)).log_likelihood for form in PROCESS_FORMS]
    assert [each.log_likelihood for each in fits] == pytest.approx(full, abs=0.01)


def test_a_site_with_no_wild_fish_is_no_obstacle_since_growth_needs_no_correction_here():
    project = project_of(simulated_logs(3, 15, seed=1))
    wild = np.ones((3, 15))
    wild[0, 3:9] = 0
    project = project.updated(replace(project.counts, wild_fraction=wild))
    project = project.updated(SeriesOptions(hatchery_effectiveness=0.2, generation_time=4))
    assert "all 3 sites" in texts(next(check_synchrony(project)).summary.notices)


def test_more_sites_than_one_fit_takes_are_no_obstacle_and_more_are_offered():
    project = project_of(simulated_logs(120, 15, seed=1))
    checks = CheckOptions(synchrony=SynchronyStudy(most_sites=3))
    (notice,) = next(check_synchrony(project.updated(checks))).summary.notices
    assert "the 3 best counted of 120 sites" in notice.text
    assert notice.remedies[0].settings.synchrony.most_sites == 30
