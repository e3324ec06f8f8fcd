"""A toy estimator, outlook and layer, each added by one row, must be used everywhere."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine.analyses.checks.hindcast import check_hindcast
from metapva_engine.analyses.growth import methods_text as counted
from metapva_engine.analyses.growth.method_comparison import compare_methods
from metapva_engine.analyses.risk import methods_text as risked
from metapva_engine.analyses.risk.headline import analyse_risk
from metapva_engine.analyses.risk.red_list import analyse_red_list
from metapva_engine.analyses.risk.routes import compare_routes
from metapva_engine.analyses.risk.views import analyse_thresholds, analyse_timing
from metapva_engine.checks.estimators import MU, RISK, answers_of
from metapva_engine.checks.truths import Event
from metapva_engine.data import editing
from metapva_engine.data.corrections import corrected
from metapva_engine.data.counts import CountTable
from metapva_engine.data.layers import LAYERS, LayerKind
from metapva_engine.data.series import SeriesOptions
from metapva_engine.estimation.estimate import even_uniforms
from metapva_engine.estimation.estimators.estimator import Estimator
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.student import student_estimate
from metapva_engine.importing import read_counts
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project
from metapva_engine.project.storage import load_project, save_project
from metapva_engine.report.record import layer_table
from metapva_engine.risk import passage
from metapva_engine.risk.options import RiskOptions
from metapva_engine.risk.outlooks.outlook import Outlook
from metapva_engine.risk.outlooks.table import OUTLOOKS

STEPS = np.random.default_rng(4).normal(0.02, 0.15, (2, 30))
COUNTS = CountTable(("A", "B"), 1990, 500 * np.exp(STEPS.cumsum(axis=1)))


class MedianChange(Estimator):
    """The worked example of CONTRIBUTING.md."""

    key, name, phrase = "median", "Median change", "median-change"
    advice, trust = "Suits counts with freak years.", "With freak years"
    allows_gaps = False

    def estimate(self, series, settings):
        changes = np.diff(np.log(series.counts))
        mu, sigma2, count = np.median(changes), np.var(changes, ddof=1), len(changes)
        found = student_estimate(self.name, mu, sigma2, df=count - 1, span=count * 2 / math.pi)
        return replace(found, size=series.counts[-1], year=series.last_year)

    def methods_text(self, series, settings):
        return f"μ is the median yearly change of the total of {len(series.table.sites)} sites."


class Slide(Outlook):
    """Whatever the estimate, log size falls by exactly 0.1 a year."""

    key, name, proviso, methods_text = "slide", "A slide", "If it slides", "a toy slide"

    def within(self, distance, years):
        return self.at_end(distance, years)

    def at_end(self, distance, years):
        return (self.change(years, 0) <= -np.asarray(distance)) * 1.0

    def change(self, years, score):
        return 0 * self.mu - 0.1 * np.asarray(years)

    def paths(self, years, count, rng):
        return self.change(np.tile(years[:, None, None], (1, count, 1)), 0)


def test_a_new_estimator_serves_risk_checks_comparisons_and_methods(monkeypatch):
    monkeypatch.setitem(ESTIMATORS, "median", MedianChange())
    options = EstimateOptions(method="median")
    project = Project(counts=COUNTS, estimate=options)
    changes = np.diff(np.log(COUNTS.counts.sum(axis=0)))
    mu, sigma2 = np.median(changes), changes.var(ddof=1)

    expected = passage.probability_within(mu, sigma2, math.log(10), 50)
    assert analyse_risk(project).risk.within.value == pytest.approx(expected)
    rates = {row.name: row.rate for row in compare_methods(project).rows}
    assert rates["Median change"].value == pytest.approx(math.exp(mu))
    assert "Median change" in str(next(compare_routes(Project(counts=COUNTS))).table.rows)
    text = counted.growth(project).text
    assert "median yearly change of the total of 2 sites" in text
    assert "Dennis" not in text

    uniforms = even_uniforms(400, 4, np.random.default_rng(1))
    totals = COUNTS.counts.sum(axis=0, keepdims=True)
    (found,) = answers_of(totals, options, Event(math.log(10), 50), uniforms).values
    limits = stats.t.interval(0.95, 28, mu, math.sqrt(sigma2 * math.pi / 58))
    assert found[MU] == pytest.approx([mu, *limits])
    assert found[RISK, 1] < found[RISK, 0] == pytest.approx(expected)


def test_a_new_outlook_serves_risk_checks_the_red_list_and_methods(monkeypatch):
    monkeypatch.setitem(OUTLOOKS, "slide", Slide)
    risk = RiskOptions(outlook="slide", decline=0.5)
    project = Project(counts=COUNTS, risk=risk, series=SeriesOptions(generation_time=3))

    headline = analyse_risk(project)
    assert "If it slides" in headline.summary.sentence
    assert (headline.risk.curve.y == (headline.risk.curve.x >= 7)).all()
    projection = headline.risk.projection
    assert projection.y[-1] / projection.y[0] == pytest.approx(math.exp(-5))
    assert analyse_timing(project).median_years.value == pytest.approx(10 * math.log(2), abs=1e-3)
    certainty = analyse_thresholds(project).map
    assert certainty.likely[1:] == pytest.approx(-np.expm1(-0.1 * certainty.years[1:]), abs=0.01)
    # Ten years of the slide are a decline of 63%.
    listings = {each.code: each.probabilities for each in analyse_red_list(project).listings}
    assert listings["A3"].tolist() == [0, 1, 0, 0]
    assert final_result(check_hindcast(project)).formula.tolist() == [0] * 6 + [1] * 9
    assert "a toy slide" in risked.risk(project).text


def test_a_new_layer_is_read_edited_corrected_saved_and_reported(monkeypatch, text_file, tmp_path):
    monkeypatch.setitem(LAYERS, "cloud", LayerKind("cloud", "cloud cover", 8, header="oktas"))
    text = "site,year,count,Oktas,catch\nA,2001,5,1,2\nA,2002,6,2,2\nB,2001,7,3,2\nB,2002,8,9,2\n"
    table = read_counts(text_file(text)).table
    np.testing.assert_array_equal(table.layers["cloud"], [[1, 2], [3, np.nan]])
    assert table.select(sites=["B"], years=(2001, 2001)).layers["cloud"].tolist() == [[3]]
    assert editing.with_sites(table, ["C"]).layers["cloud"].shape == (3, 2)
    assert editing.layer_titles(table)[editing.Layer("cloud")] == "Cloud cover"
    assert list(corrected(table, SeriesOptions(before_harvest=True)).layers) == ["counts", "cloud"]
    save_project(Project(counts=table), tmp_path / "saved")
    assert load_project(tmp_path / "saved").counts == table
    assert layer_table(table, "cloud").rows[0] == (2001, 1, 3)
