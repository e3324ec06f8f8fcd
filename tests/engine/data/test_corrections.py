import math
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import (
    EstimateOptions,
    InputError,
    Project,
    SeriesOptions,
    estimate_growth,
    load_project,
    make_series,
    save_project,
)
from metapva_engine.analyses.growth.hatchery import compare_hatchery
from metapva_engine.data.counts import SiteInfo
from metapva_engine.data.generation import find_generation, generation_time
from metapva_engine.data.totals import prepared_counts, site_mu_corrections
from tests.tables import table_of, texts

DENNIS = EstimateOptions(method="dennis")
WILD_ONLY = SeriesOptions(hatchery_effectiveness=0.0)
HALF = SeriesOptions(hatchery_effectiveness=0.5, generation_time=4)


def with_layers(sites, **layers):
    arrays = {name: np.array(rows, dtype=float) for name, rows in layers.items()}
    return replace(table_of(sites), **arrays)


MIXED = with_layers(
    {"A": [100, 100, 100], "B": [300, 200, 100]}, wild_fraction=[[1, 1, 1], [0.2, 0.5, 0.4]]
)


def test_wild_and_hatchery_fish_are_summed_over_sites_before_the_share_is_taken():
    series = make_series(MIXED, HALF)
    assert series.counts == pytest.approx([160 + 120, 200 + 50, 140 + 30])
    shares = [160 / 280, 200 / 250, 140 / 170]
    assert series.mu_correction == pytest.approx(sum(map(math.log, shares)) / 3 / 4)
    assert series.unit == "Effective spawners"


def test_wild_fish_only_needs_no_correction_to_mu_and_no_generation_time():
    series = make_series(MIXED, WILD_ONLY)
    assert series.counts == pytest.approx([160, 200, 140])
    assert (series.mu_correction, series.unit) == (0, "Wild spawners")


@pytest.mark.parametrize("effectiveness", [0, 0.2, 0.8, 1])
def test_the_correction_recovers_the_wild_growth_of_a_stocked_population(effectiveness):
    # Each effective spawner leaves 0.7 wild spawners four years on, and 500 are stocked a year.
    wild = [1000.0] * 4
    for _ in range(400):
        wild.append(0.7 * (wild[-4] + effectiveness * 500))
    wild = np.array(wild)
    spawners = wild + 500
    table = with_layers({"A": spawners}, wild_fraction=[wild / spawners])
    options = SeriesOptions(hatchery_effectiveness=effectiveness, generation_time=4)
    estimate = estimate_growth(make_series(table, options), DENNIS)
    assert estimate.mu == pytest.approx(math.log(0.7) / 4, abs=0.002)


def test_uncorrected_hatchery_fish_get_a_notice_that_offers_the_correction():
    (notice,) = make_series(MIXED).notices
    assert "hatchery fish (44%)" in notice.text
    assert notice.remedies[0].settings == WILD_ONLY
    assert not make_series(MIXED, SeriesOptions(site="A")).notices


def test_an_unknown_wild_fraction_is_a_gap_unless_there_were_no_spawners():
    table = with_layers(
        {"A": [9, 0, 9], "B": [8, 8, 8]}, wild_fraction=[[1, None, 1], [0.5, None, 0.5]]
    )
    series = make_series(table, replace(WILD_ONLY, years=(2000, 2002)))
    assert series.counts.tolist() == [9, 0, 9]
    assert "B: no wild fraction in 2001" in texts(series.notices)


def test_a_year_without_wild_fish_pools_four_years():
    table = with_layers({"A": [100] * 5}, wild_fraction=[[0.5, 0, 0.5, 0.5, 1]])
    series = make_series(table, replace(HALF, hatchery_effectiveness=1))
    assert series.mu_correction == pytest.approx(math.log(150 / 400 * 200 / 400) / 2 / 4)
    assert "four-year sums" in texts(series.notices)


def test_four_years_without_wild_fish_are_refused_with_a_way_out():
    table = with_layers({"A": [100] * 6}, wild_fraction=[[0.5, 0, 0, 0, 0, 1]])
    with pytest.raises(InputError, match="A has hatchery fish but no wild ones") as refusal:
        make_series(table, HALF)
    assert all(make_series(table, each.settings) for each in refusal.value.remedies)


def test_each_site_has_its_own_correction():
    assert prepared_counts(MIXED, HALF).counts[1] == pytest.approx([180, 150, 70])
    expected = [0, math.log(60 / 180 * 100 / 150 * 40 / 70) / 3 / 4]
    assert site_mu_corrections(MIXED, HALF) == pytest.approx(expected)


def test_counts_before_harvest_use_the_catch_or_else_the_rate():
    table = with_layers(
        {"A": [100, 100, 100, 100, 100]},
        catch=[[50, None, None, None, 0]],
        harvest_rate=[[0.9, 0.2, None, 1, None]],
    )
    series = make_series(table, SeriesOptions(before_harvest=True))
    np.testing.assert_allclose(series.counts, [150, 125, np.nan, np.nan, 100])
    assert "2 counts have no catch" in texts(series.notices)


@pytest.mark.parametrize("options", [WILD_ONLY, SeriesOptions(before_harvest=True)])
def test_a_correction_without_its_data_is_refused(options):
    with pytest.raises(InputError, match="have none") as refusal:
        make_series(table_of({"A": [1, 2, 3]}), options)
    assert refusal.value.remedies[0].settings == SeriesOptions()


def aged_table():
    ages = np.full((2, 6, 5), np.nan)
    ages[0, 0, 1:4] = 0.5, 0.5, 0
    ages[0, 1, 1:4] = 0, 0.5, 0.5
    return with_layers(
        {"A": [100, 300, 10, 20, 30, 40], "B": [5] * 6},
        age_shares=ages,
        wild_fraction=[[0.5] * 6] * 2,
    )


def test_generation_time_is_the_users_or_the_mean_age_and_never_a_default():
    assert generation_time(aged_table(), SeriesOptions()) == (100 * 2.5 + 300 * 3.5) / 400
    assert generation_time(aged_table(), SeriesOptions(generation_time=7)) == 7
    assert "other sites" in find_generation(aged_table(), SeriesOptions(site="B")).origin
    for table in (None, MIXED):
        with pytest.raises(InputError, match="generation time"):
            generation_time(table, SeriesOptions())


def test_the_living_population_adds_the_wild_fish_yet_to_return():
    series = make_series(aged_table(), SeriesOptions(site="A", measure="spawners"))
    # An eighth return at age 2, half at 3 and the rest at 4.
    assert series.living_size == pytest.approx(5 + 10 + 15 * 7 / 8 + 20 * 3 / 8)
    assert "living population of 2002" in texts(series.notices)
    assert estimate_growth(series, DENNIS).size == series.living_size


def test_without_ages_the_living_population_needs_the_generation_time():
    table, options = table_of({"A": [1, 10, 100, 1000]}), SeriesOptions(measure="spawners")
    assert make_series(table, replace(options, generation_time=2.5)).living_size == 10 + 100 + 500
    series = make_series(table, options)
    assert series.living_size is None
    assert "not the living population" in texts(series.notices)


def test_a_group_is_totalled_alone():
    info = tuple(SiteInfo(group=name) for name in ("North", "South", "North"))
    table = replace(table_of({"A": [1, 2], "B": [10, 20], "C": [100, 200]}), info=info)
    series = make_series(table, SeriesOptions(group="North"))
    assert (series.subject, series.counts.tolist()) == ("The North total", [101, 202])
    with pytest.raises(InputError, match="Choose among North and South"):
        make_series(table, SeriesOptions(group="East"))


def test_the_comparison_shows_what_it_can_without_a_generation_time():
    comparison = compare_hatchery(Project(counts=MIXED, estimate=DENNIS))
    assert [each.effectiveness for each in comparison.assumptions] == [None, 0]
    assert "generation time" in texts(comparison.summary.notices)
    comparison = compare_hatchery(Project(counts=MIXED, estimate=DENNIS, series=HALF))
    assert [each.effectiveness for each in comparison.assumptions] == [None, 0, 0.2, 0.5, 0.8, 1]


def test_the_choices_survive_saving(tmp_path):
    options = replace(HALF, group="North", before_harvest=True, measure="index", total="fill-gaps")
    save_project(Project(counts=aged_table(), series=options), tmp_path / "a.metapva")
    assert load_project(tmp_path / "a.metapva") == Project(counts=aged_table(), series=options)
