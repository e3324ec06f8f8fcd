import math
from dataclasses import replace

import numpy as np
import pytest

import metapva_engine as pva
from metapva_engine.analyses.checks.estimators import check_estimators
from metapva_engine.checks.estimators import MU, RISK, SIGMA2, answers_of
from metapva_engine.checks.options import CheckOptions, EstimatorStudy
from metapva_engine.checks.salmon import USUAL_AGES, Salmon
from metapva_engine.checks.truths import Event, model_truth, salmon_truth, walk_truth
from metapva_engine.estimation.estimate import even_uniforms
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.progress import final_result
from metapva_engine.risk.passage import probability_within
from tests.benchmarks import coverage
from tests.tables import series_of, table_of, texts

EVENT = Event(math.log(10), 50)
UNIFORMS = even_uniforms(4096, 4, np.random.default_rng(1))


def checked(project=None, **study):
    checks = CheckOptions(estimators=EstimatorStudy(**{"replicates": 50, **study}))
    return final_result(check_estimators((project or pva.Project()).updated(checks)))


@pytest.mark.parametrize("method", ESTIMATORS)
def test_a_batch_gives_what_the_risk_page_gives(method):
    counts, options = (
        coverage.simulated_counts(5, 25, 0.04, 0.04),
        pva.EstimateOptions(method=method),
    )
    for row, found in zip(counts, answers_of(counts, options, EVENT, UNIFORMS).values, strict=True):
        estimate = pva.estimate_growth(series_of(row), options)
        risk = pva.assess_risk(estimate).within
        assert found[MU] == pytest.approx([estimate.mu, *estimate.mu_interval()], abs=1e-6)
        assert found[RISK] == pytest.approx([risk.value, *risk.limits], abs=0.02)


def test_dennis_is_exact_on_exact_counts_and_misled_by_counting_error():
    exact = checked(mu=-0.03, sigma2=0.04, years=15, replicates=400)
    for quantity in (MU, SIGMA2):
        assert exact.scores[0]["Dennis", quantity].held.value == pytest.approx(0.95, abs=0.03)
    for years, scores in zip(exact.years, exact.scores, strict=True):
        expected = math.sqrt(2 / math.pi * 0.04 / (years - 1)) * math.exp(-0.03)
        assert scores["Dennis", MU].error == pytest.approx(expected, rel=0.12)
    noisy = checked(mu=-0.03, sigma2=0.04, error_variance=0.1, years=15, replicates=200)
    assert noisy.scores[0]["Dennis", SIGMA2].estimates.value == pytest.approx(0.24, rel=0.15)
    assert noisy.summary.emphasis.startswith("State-space")
    assert "Dennis misses the true σ²" in noisy.summary.sentence


def test_negative_variances_are_counted_as_refusals():
    counts = coverage.simulated_counts(300, 12, 0.01, 0.25)
    options, refused = pva.EstimateOptions(method="running-sum"), 0
    for row in counts:
        try:
            pva.estimate_growth(series_of(row), options)
        except pva.InputError:
            refused += 1
    assert answers_of(counts, options, EVENT, UNIFORMS[:2]).refused == refused > 0


def test_gaps_in_the_counts_are_copied_and_the_running_sum_refuses_them():
    counts = 100 * coverage.simulated_counts(1, 20, 0.04, 0.04)[0]
    counts[7] = np.nan
    found = checked(pva.Project(counts=table_of({"A": counts})))
    assert "20 years with 1 gap" in texts(found.summary.notices)
    assert ("λ", "Running sum", None, None, None, "All refused") in found.table.rows
    assert "Running sum refuses 100%" in found.summary.sentence


def test_zeros_are_not_taken_for_gaps_which_the_running_sum_would_refuse():
    counts = 100 * coverage.simulated_counts(1, 20, 0.04, 0.04)[0]
    counts[7] = 0
    found = checked(pva.Project(counts=table_of({"A": counts})))
    assert "refuses" not in found.summary.sentence
    assert "has 1 zero, and the simulated ones have none" in texts(found.summary.notices)


def test_reml_is_refused_where_the_estimate_page_would_refuse_it():
    rows = checked(mu=0.0, sigma2=0.04, years=5).table.rows
    assert ("λ", "State-space, REML", None, None, None, "All refused") in rows


def test_a_measured_truth_agrees_with_theory():
    model = Model(patches=Patches.named(["A"], mu=-0.03, sigma2=0.04))
    (found,) = model_truth(model, 1).values((30,), EVENT, 1)
    yearly = probability_within(-0.03, 0.04, EVENT.distance + 0.5826 * 0.2, 50)
    assert (found.mu, found.sigma2) == pytest.approx((-0.03, 0.04), rel=0.06)
    assert found.risk == pytest.approx(yearly, abs=0.02)
    (runs,) = walk_truth(-0.03, 0.04, 0.5).values((30,), EVENT, 1)
    assert runs.sigma2 == pytest.approx(0.04 * (1 + 0.5) / (1 - 0.5), rel=0.07)


def test_salmon_have_the_growth_asked_for_until_they_are_crowded():
    salmon = Salmon.like(USUAL_AGES, -0.03, 0.05, 0, 0)
    free, crowded = (
        salmon_truth(replace(salmon, crowding=crowding)).values((40,), Event(1.5, 50), 1)[0]
        for crowding in (0, 0.5)
    )
    assert free.mu == pytest.approx(-0.03, abs=0.002)
    assert np.diff(salmon.log_spawners(5000, 60, (1,))).var() == pytest.approx(0.05, rel=0.05)
    # Each brood makes up 1/G of the population, where G is the generation time.
    assert free.sigma2 == pytest.approx((salmon.deviation / 4.3) ** 2, rel=0.2)
    assert crowded.risk < free.risk / 10


def test_steady_salmon_settle_where_beverton_and_holt_say():
    logs = Salmon(USUAL_AGES, math.log(1.5), 0, 0, 0.2).log_spawners(1, 300, (1,))
    assert math.exp(logs[0, -1]) == pytest.approx((1.5 - 0.8) / 0.2)


def test_every_source_of_a_truth():
    typed = checked(pva.Project(typed=pva.TypedEstimate(in_use=True)), truth="salmon")
    assert typed.years[0] == 20
    assert {"Recruits per spawner", "Last 8 broods", "State-space, REML"} <= {
        row[1] for row in typed.table.rows
    }
    few = Model(patches=Patches.named(["A"], mu=-0.05, size=20), demographic_noise=True)
    assert "died out" in texts(checked(pva.Project(model=few), truth="model").summary.notices)
    like = checked(pva.Project(model=replace(few, demographic_noise=False)))
    assert like.scores[0]["Dennis", MU].truth == pytest.approx(math.exp(-0.05), abs=0.003)
    with pytest.raises(pva.InputError, match="needs counts, a model or an estimate"):
        checked()


@pytest.mark.parametrize("variances", coverage.VARIANCES)
def test_the_default_interval_holds_at_least_91_per_cent_within_monte_carlo_error(variances):
    found = answers_of(
        coverage.simulated_counts(1000, 20, *variances), pva.EstimateOptions(), EVENT, UNIFORMS[:2]
    )
    assert coverage.held(found.values[:, MU, 1:], coverage.MU) > 91 - 1.8
