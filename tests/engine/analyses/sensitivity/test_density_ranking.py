from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import InputError
from metapva_engine.analyses.sensitivity.density_ranking import map_density, rank_by_density
from metapva_engine.analyses.sensitivity.priorities import find_priorities
from metapva_engine.data.counts import SiteInfo
from metapva_engine.model.sensitivity_options import (
    DensityOptions,
)
from metapva_engine.progress import final_result
from tests.engine.analyses.sensitivity.models import having
from tests.tables import table_of, texts


def scores(table, **options):
    ranking = rank_by_density(having(counts=table, density=DensityOptions(**options)))
    return {each.name: each.density.value for each in ranking.standings}


def test_without_gaps_the_ranking_is_the_papers():
    counts = np.random.default_rng(1).poisson(20, (3, 12))
    habitat = np.array([1.0, 2.0, 4.0])
    info = tuple(
        SiteInfo(habitat=size, group=group) for size, group in zip(habitat, "XXY", strict=True)
    )
    table = replace(table_of(dict(zip("ABC", counts, strict=True))), info=info)
    densities = counts / habitat[:, None]
    a, b, c = (densities / densities.max(axis=0)).mean(axis=1)
    assert scores(table) == pytest.approx({"A": a, "B": b, "C": c})
    assert scores(table, ranked="groups") == pytest.approx({"X": (a + 2 * b) / 3, "Y": c})
    assert "only look dense" not in texts(rank_by_density(having(counts=table)).headline.notices)


def test_a_site_counted_only_while_the_densest_was_missed_is_not_flattered():
    years, gap = np.array([1, 2, 1, 3, 5, 4, 2, 6.0]), np.arange(8) >= 4
    sites = {
        "Big": np.where(gap, np.nan, 100 * years),
        "Middle": 20 * years,
        "Small": np.where(gap, 15 * years, np.nan),
    }
    table = table_of(sites)
    naive = np.nanmean(table.counts / np.nanmax(table.counts, axis=0), axis=1)
    assert naive[2] > naive[1]
    assert scores(table) == pytest.approx({"Big": 1, "Middle": 0.2, "Small": 0.15})
    assert "33% of the counts are missing" in texts(
        rank_by_density(having(counts=table)).summary.notices
    )


def test_sites_that_cannot_be_compared_are_named():
    blank = [None] * 4
    sites = {
        "A": [5, 6, 7, 8, *blank],
        "B": [1, 2, 1, 2, *blank],
        "Empty": [0, 0, 0, 0, *blank],
        "Later": [*blank, 9, 9, 9, 9],
        "Once": [99, None, None, None, *blank],
    }
    ranking = rank_by_density(having(counts=table_of(sites)))
    assert [each.name for each in ranking.standings] == ["A", "B", "Empty"]
    assert {"Later", "Once"} <= set(texts(ranking.summary.notices).splitlines())


def test_other_periods_show_a_change_of_leader():
    table = table_of({"Early": [9] * 8 + [1] * 8, "Late": [1] * 8 + [9] * 8, "Low": [0.5] * 16})
    ranking = rank_by_density(having(counts=table))
    assert [each.ranks for each in ranking.standings] == [(1, 2), (1, 2), (3, 3)]
    assert "not firm" in texts(ranking.summary.notices)
    assert scores(table, years=(2008, 2015))["Late"] == 1


def test_the_site_map_leaves_out_and_names_sites_without_a_position():
    info = (SiteInfo(latitude=45, longitude=-115), SiteInfo())
    table = replace(table_of({"A": [1, 2, 3], "B": [4, 5, 6]}), info=info)
    found = map_density(having(counts=table))
    assert found.places.patches.names == ("A",)
    assert found.standings[0].rank == 2
    assert "1 site with no position" in texts(found.summary.notices)


@pytest.mark.parametrize(
    "sites", [{"A": [1, 2, 3]}, {"A": [0, 0, 0], "B": [0, 0, 0]}, {"A": [None], "B": [None]}]
)
def test_the_headline_survives_counts_that_give_no_ranking(sites):
    project = having(counts=table_of(sites))
    assert "no ranking" in final_result(find_priorities(project)).summary.sentence
    with pytest.raises(InputError, match="two or more sites"):
        rank_by_density(project)
