"""Python programs get what the commands give."""

import numpy as np
import pandas as pd
import pytest

import metapva_engine as pva
from tests.formats.test_interface import COUNTS, PATCHES


def test_fits_and_rankings_are_those_of_the_commands(cli, text_file):
    path = text_file(COUNTS)
    table = pva.read_counts(path).table
    fit, printed = pva.fit_populations(table), cli("fit", path, "--json").json
    assert fit.to_frame()["mu"].to_dict() == dict(zip("AB", printed["mu"], strict=True))
    assert fit.aicc == printed["aicc"]
    ranking, printed = pva.rank_models(table), cli("rank", path, "--json").json
    assert ranking.to_frame()["weight"].tolist() == [each["weight"] for each in printed["models"]]
    assert ranking.best.process == printed["best"]["process"]


def test_runs_of_a_model_are_those_of_the_commands(cli, text_file):
    path = text_file(PATCHES.replace(",0,", ",0.05,"))
    futures = pva.simulate(path, horizon=7, replicates=50, seed=3)
    printed = cli("simulate", path, "--horizon", 7, "--replicates", 50, "--seed", 3, "--json").json
    assert futures.log_ratios.mean() == pytest.approx(printed["log_ratio_mean"])
    assert futures.to_frame().index.tolist() == list(range(8))
    effects, printed = pva.patch_sensitivity(path), cli("sensitivity", path, "--json").json
    assert effects.to_frame().loc["A", "elasticity"] == printed["patches"][0]["elasticity"]


def test_a_frame_with_unordered_and_absent_years_makes_a_table():
    frame = pd.DataFrame({"A": [3, 1], 7: [None, 5.0]}, index=[2003, 2001])
    table = pva.CountTable.from_frame(frame)
    assert (table.sites, table.first_year) == (("A", "7"), 2001)
    np.testing.assert_array_equal(table.counts, [[1, np.nan, 3], [5, np.nan, np.nan]])
    assert pva.CountTable.from_frame(table.to_frame()) == table
    with pytest.raises(pva.InputError, match="“A” in 2001 is “many”"):
        pva.CountTable.from_frame(frame.assign(A=[3, "many"]))
    with pytest.raises(pva.InputError, match="whole years"):
        pva.CountTable.from_frame(frame.set_axis([2001, 2001]))


def test_results_print_in_a_line_and_give_tables(text_file):
    read = pva.read_counts(text_file(COUNTS))
    series = pva.make_series(read.table)
    estimate = pva.estimate_growth(series)
    risk = pva.assess_risk(estimate)
    for each in read, read.table, series, estimate, risk, pva.Project(counts=read.table):
        assert len(repr(each)) < 80
    assert series.to_frame().loc[2000, "count"] == 130
    assert estimate.to_frame().loc["mu"].tolist() == [estimate.mu, *estimate.mu_interval()]
    assert risk.to_frame().loc["within", "estimate"] == risk.within.value


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        (pva.EstimateOptions, "method"),
        (pva.EstimateOptions, "sum_variance"),
        (pva.RiskOptions, "kind"),
        (pva.RiskOptions, "outlook"),
        (pva.TypedEstimate, "method"),
        (pva.ImportOptions, "layout"),
        (pva.ImportOptions, "duplicates"),
        (pva.SeriesOptions, "total"),
        (pva.FitOptions, "process"),
    ],
)
def test_a_bad_option_is_refused_where_it_is_given(kind, name):
    with pytest.raises(pva.InputError, match="must be one of"):
        kind(**{name: "misspelt"})
