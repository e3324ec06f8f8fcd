import json
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import (
    InputError,
    Project,
    RiskOptions,
    SeriesOptions,
    load_project,
    save_project,
)
from metapva_engine.analyses.risk.driver_effects import driver_effect
from metapva_engine.analyses.risk.driver_files import own_columns, with_driver_file, with_own_column
from metapva_engine.analyses.risk.drivers import analyse_drivers
from metapva_engine.analyses.risk.headline import analyse_risk
from metapva_engine.data.drivers import Driver, Drivers
from metapva_engine.project.opening import open_file
from metapva_engine.risk import passage
from tests.reference import shared_file
from tests.tables import table_of, texts


def first_effect(project):
    return driver_effect(project, project.drivers.series[0])


def marss(name):
    return json.loads(shared_file("drivers/marss_results.json").read_text(encoding="utf-8"))[name]


def pdo_effect(project, lag, **options):
    project = with_driver_file(project, shared_file("drivers/ersst.v5.pdo.dat"), lag).project
    return first_effect(project.updated(replace(project.drivers, **options))).effect


def driven(effect, seed=1, lag=None, years=40):
    """Growth into each year follows the flow of two years before."""
    rng = np.random.default_rng(seed)
    flow = rng.normal(10, 1, years + 10)
    steps = -0.03 + effect * (flow[8:-2] - 10) + rng.normal(0, 0.1, years)
    counts = np.exp(8 + steps.cumsum() + rng.normal(0, 0.05, years))
    driver = Driver(name="Flow", first_year=1990, values=flow[:, None], lag=lag)
    return Project(counts=table_of({"A": counts}), drivers=Drivers(series=(driver,)))


@pytest.mark.parametrize("lag", [0, 3])
def test_one_series_matches_marss(lag):
    project = open_file(shared_file("drivers/okanagan_redds.csv"))
    effect = pdo_effect(project.updated(SeriesOptions(site="aerial")), lag)
    peer = marss(f"okanagan_aerial_pdo_lag{lag}")
    assert effect.value == pytest.approx(peer["estimates"]["C.C"], abs=0.002)
    assert effect.standard_error == pytest.approx(peer["standard_errors"]["C.C"], rel=0.05)
    dense = peer["own_differences"]["REML"]
    expected = *dense["coefficients"].values(), dense["Q"], dense["R_estimated"]
    found = effect.mu, effect.value, effect.sigma2, effect.error_variance
    assert found == pytest.approx(expected, rel=1e-3)


def test_known_errors_match_marss():
    path = shared_file("drivers/stripedmarlin_io_cpue_one_index.csv")
    years, index, errors = np.loadtxt(path, delimiter=",", skiprows=1).T
    table = table_of({"A": index}, int(years[0])).with_layers({"log_error": errors[None]})
    peer = marss("StripedMarlin_IO_CPUE_known_variances_and_pdo")
    effect = pdo_effect(Project(counts=table), 0)
    assert effect.value == pytest.approx(peer["estimates"]["C.C"], abs=0.002)
    assert effect.standard_error == pytest.approx(
        peer["em_stopped_short"]["standard_errors"]["C.C"], rel=0.05
    )


def test_sites_with_one_effect_match_marss():
    project = open_file(shared_file("drivers/harbor_seals_wa.csv"))
    options = SeriesOptions(excluded=("HC",), years=(1978, 1999), total="complete-years")
    effect = pdo_effect(project.updated(options), 0, by_site=True)
    peer = marss("seals_four_sites_shared_pdo")
    assert effect.value == pytest.approx(peer["estimates"]["C.C"], abs=0.002)
    assert effect.standard_error == pytest.approx(peer["standard_errors"]["C.C"], rel=0.05)


def test_a_true_driver_is_found_at_its_lag_and_sets_the_risks():
    project = driven(0.15)
    found = analyse_drivers(project)
    shown, risk = found.fit.shown, analyse_risk(project).risk
    assert (shown.lag, shown.is_clear) == (2, True)
    assert shown.interval.low < 0.15 < shown.interval.high
    assert "It improves forecasts" in found.summary.sentence
    assert found.risks["As it was"].value == pytest.approx(risk.within.value)
    flow = np.sort(shown.driver.in_years(np.arange(1999, 2038)))
    mu = risk.estimate.mu + shown.effect.value * (flow[:13].mean() - flow.mean())
    bad = passage.probability_within(mu, risk.estimate.sigma2, np.log(10), 50)
    assert found.risks["Bad"].value == pytest.approx(bad)
    fading = analyse_drivers(
        project.updated(RiskOptions(outlook="fades", headline="both-outlooks"))
    )
    good, usual, bad = (each.value for each in fading.risks.values())
    assert good < usual < bad


def test_a_search_of_lags_seldom_finds_an_effect_that_is_not_there():
    found = [first_effect(driven(0, seed, years=20)) for seed in range(30)]
    unallowed = sum(min(e.p_value for e in each.by_lag.values()) < 0.05 for each in found)
    assert sum(each.is_clear for each in found) <= 3 < unallowed
    assert "not clearly improve" in analyse_drivers(driven(0)).summary.sentence


def test_missing_years_are_named_and_the_changes_over_them_left_out():
    project = driven(0.15, lag=2)
    values = project.drivers.current.values[:-5].copy()
    values[20] = np.nan
    lacking = project.drivers.with_current(replace(project.drivers.current, values=values))
    found = first_effect(project.updated(lacking))
    assert "lacks 2010 and 2035–2037" in texts(found.notices)
    assert found.effect.df == 39 - 4 - 2


@pytest.mark.parametrize("changes", [{"first_year": 1800}, {"values": np.ones((50, 1))}])
def test_a_driver_of_other_years_or_of_one_value_is_refused(changes):
    project = driven(0.15)
    unfit = project.drivers.with_current(replace(project.drivers.current, **changes))
    with pytest.raises(InputError, match=r"“Flow”.*cannot be fitted"):
        analyse_drivers(project.updated(unfit))


def test_a_column_of_the_counts_file_becomes_a_driver_and_is_saved(text_file, tmp_path):
    rows = "".join(f"{site},{2000 + t},{50 + t},{t % 3 - 1}\n" for site in "AB" for t in range(12))
    project = open_file(text_file("site,year,count,ocean\n" + rows))
    assert own_columns(project) == ("ocean",)
    project = with_own_column(project, "ocean").project
    assert project.drivers.current.in_years(np.arange(2000, 2003)).tolist() == [-1, 0, 1]
    save_project(project, tmp_path / "saved")
    assert load_project(tmp_path / "saved").drivers == project.drivers


def test_a_column_that_was_read_as_a_site_leaves_the_total(text_file):
    rows = "".join(f"{2000 + t},{50 + t},{70 - t},{20 + t % 4}\n" for t in range(12))
    added = with_own_column(open_file(text_file("year,North,South,Tor\n" + rows)), "Tor")
    assert added.project.series.excluded == ("Tor",)
    assert "now out of the total" in texts(added.notices)
