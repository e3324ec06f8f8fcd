"""The presets against the figures of their papers."""

import math

import numpy as np
import pytest

from metapva_engine.model.dynamics import Dynamics, Replicates
from metapva_engine.model.equilibrium import long_run, settled, settling
from metapva_engine.model.growth import mean_log_growth, sources
from metapva_engine.model.presets import PRESETS, chain_of_ten, fifty_sites, river, seven_by_seven


def river_sizes(model, years=100):
    futures = Replicates(Dynamics(model), model.patches.size[:, None], (1,))
    sizes = [futures.sizes[:, 0]]
    for _ in range(years):
        futures.advance()
        sizes.append(futures.sizes[:, 0])
    return np.array(sizes)


@pytest.mark.parametrize("label", PRESETS)
def test_a_seed_fixes_a_preset(label):
    assert PRESETS[label](3) == PRESETS[label](3)


@pytest.mark.parametrize("scenario", [1, 2, 3, 4])
def test_a_river_follows_cooper_and_mangels_equations(scenario):
    model = river(scenario, 2)
    good, bad = model.patches.benefit.copy(), model.patches.harm.copy()

    def reproduction():
        return 1 + 0.2 * (1 - np.exp(-good)) - 0.15 * (1 - np.exp(-bad))

    degraded = reproduction() >= {1: 9, 3: 1.0}.get(scenario, 1.05)
    strays = np.exp(-0.1 * np.abs(np.subtract.outer(range(10), range(10)))) - np.eye(10)
    sizes = 100 * reproduction()
    for year in range(100):
        if year >= 5:
            good[degraded] *= 0.95
            bad[degraded] *= 1.05
        cycle = 0.05 * math.sin(2 * math.pi * year / 20) * (scenario == 4)
        sizes = (reproduction() + cycle) * (0.95 * sizes + 0.05 * sizes / strays.sum(1) @ strays)
    assert degraded.any() == (scenario > 1)
    assert river_sizes(model)[-1] == pytest.approx(sizes, rel=1e-10)


def test_the_share_of_sources_is_the_papers():
    factors = np.exp([river(1, seed).patches.mu for seed in range(4000)])
    assert (factors >= 1.05).mean() == pytest.approx(0.376, abs=0.008)
    assert (factors < 1.05).all(axis=1).mean() == pytest.approx(0.009, abs=0.004)


def test_a_source_replaces_its_emigrants():
    for seed in range(20):
        model = river(1, seed)
        assert (sources(model) == (np.exp(mean_log_growth(model)) * 0.95 >= 1)).all()


def test_degrading_sources_peak_near_year_20():
    peaks = []
    for model in (river(2, seed) for seed in range(200)):
        peaks += river_sizes(model).argmax(axis=0)[np.exp(model.patches.mu) >= 1.05].tolist()
    in_five_years = np.convolve(np.bincount(peaks), np.ones(5), "same")
    assert 16 <= in_five_years.argmax() <= 24


def test_every_river_ends_in_decline_when_all_growing_streams_degrade():
    for seed in range(100):
        before, last = river_sizes(river(3, seed))[-2:].sum(axis=1)
        assert last < before


def test_the_grid_declines_as_in_the_paper():
    dynamics = Dynamics(seven_by_seven(1))
    assert 0.945 < math.exp(long_run(dynamics, settling(dynamics, 1).years, 1).mu) < 0.97


def test_patches_and_total_share_one_long_run_rate():
    dynamics = Dynamics(chain_of_ten())
    futures = settled(dynamics, 400, 40, (2,))
    first, first_total = np.log(futures.sizes), futures.log_totals()
    for _ in range(3000):
        futures.advance()
    patches = (np.log(futures.sizes) + futures.log_scale - first).mean(axis=1) / 3000
    total = (futures.log_totals() - first_total).mean() / 3000
    assert patches == pytest.approx(total, abs=4e-4)
    assert long_run(dynamics, 400, 1).mu == pytest.approx(total, abs=1.5e-3)


def test_shares_settle_only_with_dispersal():
    assert settling(Dynamics(fifty_sites()), 1).settled
    assert not settling(Dynamics(fifty_sites(dispersal=0)), 1).settled
