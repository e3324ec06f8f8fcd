"""The power of surveys."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from metapva_engine import EstimateOptions, Project
from metapva_engine.analyses.actions.monitoring_basis import monitoring_basis
from metapva_engine.checks.power import Study
from metapva_engine.checks.surveys import Design, Layout
from metapva_engine.cli.main import main
from metapva_engine.estimation.growth import estimate_batch
from tests.engine.checks.plain_surveys import full_analysis, plain_counts, population
from tests.tables import table_of

MU = math.log(0.7) / 9


def study(truth, mu=MU, *, long_term=False):
    return Study(truth, mu, long_term, 0.95, 1)


@pytest.mark.parametrize(("years", "error"), [(10, 0.1), (10, 0.2), (20, 0.3), (10, 1)])
def test_one_site_has_less_power_than_gerrodettes_test_with_the_variance_known(years, error):
    mu = math.log(0.7) / (years - 1)
    bound = special.ndtr(-mu * np.arange(years).std() * years**0.5 / error - 1.96)
    found = study(population(1, 0, 0, error), mu).power(Design(1, years), 4)
    assert bound - 0.25 < found.power < bound
    assert found.false_alarms < 0.04


def test_reduced_surveys_vary_as_those_that_are_simulated_count_by_count():
    truth, design = population(8, 0.02, 0.01, 0.2), Design(6, 7, every=2, rotating=True)
    rng = np.random.default_rng(1)
    surveys = Layout(truth, design).simulate(4000, rng)
    logs = np.log([plain_counts(truth, design, 0, rng, exactly=False) for _ in range(1500)])
    changes = [np.diff(logs[:, sites][:, :, years]) for sites, years in design.panels]
    means = np.hstack([each.mean(axis=1) for each in changes])
    assert np.cov(surveys.first[0].T) == pytest.approx(np.cov(means.T), abs=0.008)
    apart = changes[0] - changes[0].mean(axis=1, keepdims=True)
    scatter = surveys.scatter[1] + surveys.first[1][:, :, None] * surveys.first[1][:, None]
    assert scatter.mean(axis=0) == pytest.approx((apart.mT @ apart).mean(axis=0), abs=0.015)


def test_power_is_near_that_of_the_all_sites_model_on_each_survey():
    truth, design = population(4, 0.01, 0.005, 0.2), Design(4, 10)
    found = study(truth).power(design)
    assert 0.3 < found.power < 0.8
    assert found.power == pytest.approx(full_analysis(truth, design, MU, 50), abs=0.2)


def test_the_long_term_trend_is_judged_by_the_default_estimator_on_the_total():
    truth, design, rng = population(4, 0.005, 0.005, 0.2), Design(4, 25), np.random.default_rng(2)
    totals = [plain_counts(truth, design, MU, rng, exactly=False).sum(axis=0) for _ in range(600)]
    plain = np.mean(estimate_batch(np.array(totals), EstimateOptions()).mu_limits[:, 1] < 0)
    assert 0.2 < plain < 0.8
    assert study(truth, long_term=True).power(design).power == pytest.approx(plain, abs=0.07)


def test_good_and_bad_years_limit_only_the_long_term_trend():
    truth, design = population(20, 0.05, 0, 0.1), Design(20, 20)
    assert study(truth).power(design, 2).power > 0.9
    with_variance_known = special.ndtr(-MU * (19 / 0.05) ** 0.5 - 1.96)
    found = study(truth, long_term=True).power(design)
    assert found.power == pytest.approx(with_variance_known, abs=0.04)


def test_the_shortest_and_the_cheapest_designs_are_those_of_a_full_search():
    found = study(population(3, 0.002, 0.001, 0.15))
    designs = [Design(sites, 13) for sites in (1, 2, 3)]
    every = [replace(each, years=years) for each in designs for years in range(8, 14)]
    enough = [each for each in every if found.power(each).power >= 0.8]
    assert found.shortest(designs[2], 0.8).years == min(x.years for x in enough if x.sites == 3)
    assert found.cheapest(designs, 0.8).visits == min(each.visits for each in enough)
    assert found.shortest(Design(1, 5), 0.8) is None


def test_surveys_made_from_counts_vary_as_the_counts_did():
    truth = population(10, 0.2, 0.01, 0.25)
    counts = plain_counts(truth, Design(10, 40), 0, np.random.default_rng(3), exactly=True)
    basis = monitoring_basis(Project(counts=table_of(dict(zip("ABCDEFGHIJ", counts, strict=True)))))
    layout = Layout(basis.population, Design(10, 40))
    logs, _ = layout.log_totals(layout.simulate(200, np.random.default_rng(1)))
    assert np.diff(logs).var() == pytest.approx(np.diff(np.log(counts.sum(axis=0))).var(), rel=0.3)
    assert np.median(basis.population.variances[:, -1]) == pytest.approx(0.25**2, rel=0.35)


def test_the_command_works_from_typed_variances(capsys):
    def power(*flags):
        assert main(["power", "--sigma2", "0", "--error-sd", "0.2", "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    usual = power()
    assert power("--every", "2")["power"] < usual["power"] < power("--sites", "4")["power"]
    assert usual["false_alarms"] < 0.04
    assert usual["years_needed"] > 10
    assert main(["power", "--sigma2", "0.1"]) == 2
    assert "--error-sd" in capsys.readouterr().err
