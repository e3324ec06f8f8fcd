import math

import numpy as np
import pytest
from scipy import stats

from metapva_engine import CountTable, InputError, Project, RiskOptions, SeriesOptions
from metapva_engine.analyses.populations.fit import project_fit
from metapva_engine.analyses.risk.headline import analyse_risk
from metapva_engine.analyses.risk.joint import analyse_joint_risk
from metapva_engine.analyses.risk.sites import analyse_site_risks
from metapva_engine.progress import final_result
from metapva_engine.risk.joint import simulate_falls
from metapva_engine.risk.passage import probability_within
from metapva_engine.risk.walks import Root, Walk
from tests.engine.risk.simulated import SNAKE, declining_sites
from tests.panels import project_of, simulated_logs
from tests.tables import table_of, texts

QUARTER_CENTURY, RISK = RiskOptions(horizon=25), 0.229419


def snake_falls(root, options=QUARTER_CENTURY):
    start, growth = np.log([100.0, 100, 100]), np.full(3, -0.0561)
    rng = np.random.default_rng(1)
    walk = Walk(start, growth, Root.of(0.0353 * root @ root.T))
    return simulate_falls(walk, options, rng, 20_000)


def test_independent_sites_fall_as_the_closed_form_and_the_binomial_say():
    falls = snake_falls(np.eye(3))
    assert falls.sites == pytest.approx([RISK] * 3, abs=0.01)
    assert falls.at_least == pytest.approx(stats.binom.sf([0, 1, 2], 3, RISK), abs=0.01)
    assert falls.total < RISK / 4


def test_sites_in_lockstep_fall_together_and_take_the_total_with_them():
    falls = snake_falls(np.ones((3, 3)) / math.sqrt(3))
    assert [falls.total, *falls.at_least] == pytest.approx([RISK] * 4, abs=0.01)


def test_a_count_holds_for_each_site_and_the_total_over_a_long_horizon():
    options = RiskOptions(kind="count", threshold=3, horizon=70)
    falls = snake_falls(np.ones((3, 3)) / math.sqrt(3), options)
    expected = probability_within(-0.0561, 0.0353, np.log([100 / 3, 100]), 70)
    assert [falls.sites[0], falls.total] == pytest.approx(expected, abs=0.01)


def test_shared_years_make_losing_every_site_likelier_and_losing_any_less_so():
    joint = final_result(analyse_joint_risk(declining_sites().updated(RiskOptions(horizon=30))))
    assert joint.linked.y[-1] > joint.independent.y[-1] + 0.1
    assert joint.linked.y[0] < joint.independent.y[0] - 0.1
    # The expected number of sites lost does not depend on their correlation.
    assert joint.linked.y.sum() == pytest.approx(joint.independent.y.sum(), abs=0.06)


def test_the_table_agrees_with_each_headline():
    project = declining_sites().updated(RiskOptions(kind="count", threshold=60))
    found, total = final_result(analyse_site_risks(project)), analyse_risk(project).risk
    alone = analyse_risk(project.updated(SeriesOptions(site="Site 2"))).risk
    assert found.sites[1].own == alone.within
    assert found.table.rows[0][4] == total.within.value
    shared = probability_within(
        total.estimate.mu, total.estimate.sigma2, np.log(alone.size / 60), 50
    )
    assert found.sites[1].shared.value == pytest.approx(shared)


def test_integrated_risk_may_use_a_baseline_before_the_years_of_the_trend():
    options = SeriesOptions(years=(2008, 2024)), RiskOptions(baseline=(2000, 2007))
    project = declining_sites().updated(options)
    site, logs = (
        final_result(analyse_site_risks(project)).sites[0],
        np.log(project.counts.counts[0]),
    )
    below = stats.norm.sf(logs[-1], logs[:8].mean(), logs[:8].std(ddof=1))
    assert site.integrated == pytest.approx(site.estimate.support_below(1) * below)


def test_sites_with_no_risk_are_named_with_the_reason():
    counts = {"Good": [9, 7, 12, 5, 8, 6], "Gone": [9, 5, 6, 2, 3, 0], "Rare": [4, *[None] * 4, 3]}
    project = Project(counts=table_of(counts), series=SeriesOptions(years=(2000, 2005)))
    found = final_result(analyse_site_risks(project))
    assert [each.site for each in found.sites] == ["Good"]
    assert "Gone: Its counts end at zero" in texts(found.summary.notices)
    assert "Rare: Too little data" in texts(found.summary.notices)
    with pytest.raises(InputError, match="has no sites"):
        final_result(analyse_site_risks(SNAKE))


@pytest.mark.parametrize(("horizon", "fallen"), [(0, [1, 0, 0]), (12, [1, 1, 0])])
def test_sites_with_no_variation_fall_on_time(horizon, fallen):
    options = RiskOptions(kind="count", threshold=50, horizon=horizon)
    start, growth = np.log([40.0, 100, 100]), np.array([0.1, -0.1, -0.05])
    walk = Walk(start, growth, Root.of(np.zeros((3, 3))))
    falls = simulate_falls(walk, options, np.random.default_rng(1))
    assert (falls.total, falls.sites.tolist(), falls.at_least.tolist()) == (0, fallen, fallen)


def test_the_baseline_of_integrated_risk_follows_the_rule_for_zeros():
    project = Project(
        counts=table_of({"A": [30, 0, 34, 0, 28, 0, 20, 25, 12, 15, 9, 10]}),
        series=SeriesOptions(zero_value=0.5),
        risk=RiskOptions(baseline=(2000, 2005)),
    )
    (site,) = final_result(analyse_site_risks(project)).sites
    logs = np.log([30, 0.5, 34, 0.5, 28, 0.5])
    below = stats.norm.sf(np.log(10), logs.mean(), logs.std(ddof=1))
    assert site.integrated == pytest.approx(site.estimate.support_below(1) * below)


COUNTS = [300, 280, 330, 260, 275, 240, 290, 230, 250, 220]


def test_a_lone_site_starts_from_the_size_entered_as_the_headline_does():
    options = RiskOptions(kind="count", threshold=50, size=5000)
    project = Project(counts=table_of({"A": COUNTS}), risk=options)
    (site,) = final_result(analyse_site_risks(project)).sites
    assert site.own == site.shared == analyse_risk(project).risk.within


def test_the_table_names_the_years_that_its_sites_rest_on():
    table = table_of({"A": [900, 600, *COUNTS], "B": [None, None, *COUNTS[::-1]]})
    assert "2002–2011" in final_result(analyse_site_risks(Project(counts=table))).table.title


def plain_futures(start, growth, covariance, horizon, rng, steps=40):
    """Log sizes in small steps, one future for each row of `start`; with the total last."""
    logs, root = start.copy(), np.linalg.cholesky(covariance / steps)
    lowest = np.column_stack([logs, np.logaddexp.reduce(logs, axis=1)])
    for _ in range(horizon * steps):
        logs += growth / steps + np.einsum("fij,fj->fi", root, rng.standard_normal(logs.shape))
        lowest = np.minimum(lowest, np.column_stack([logs, np.log(np.exp(logs).sum(axis=1))]))
    return lowest


@pytest.mark.parametrize("kind", ["decline", "count"])
def test_the_risks_of_several_sites_agree_with_a_plain_simulation(kind):
    logs = simulated_logs(3, 25, seed=2, mu=-0.05) + np.array([[0], [0.7], [0.5]])
    options = RiskOptions(kind=kind, decline=0.6, threshold=120, horizon=12, sites_at_risk=2)
    project, rng = project_of(logs).updated(options), np.random.default_rng(3)
    draws = project_fit(project).draws(4000, rng)
    start = draws.last_states
    lowest = plain_futures(start, draws.growth, draws.process, 12, rng)
    today = np.column_stack([start, np.logaddexp.reduce(start, axis=1)])
    fallen = lowest <= (np.log(120) if kind == "count" else today + np.log(0.4))
    at_least = [np.mean(fallen[:, :3].sum(axis=1) >= k) for k in (1, 2, 3)]
    joint = final_result(analyse_joint_risk(project))
    plain = [fallen[:, 3].mean(), at_least[1], *fallen[:, :3].mean(axis=0)]
    assert [row[1] for row in joint.table.rows] == pytest.approx(plain, abs=0.04)
    assert joint.linked.y == pytest.approx(at_least, abs=0.04)


def test_of_many_sites_the_first_come_early_with_their_final_risks():
    counts = np.random.default_rng(1).poisson(50, (101, 8)).astype(float)
    project = Project(counts=CountTable(tuple(map(str, range(101))), 2000, counts))
    first, *_, last = analyse_site_risks(project)
    assert (len(first.sites), len(last.sites)) == (25, 101)
    assert [each.own for each in first.sites] == [each.own for each in last.sites[:25]]
