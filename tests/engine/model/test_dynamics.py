"""The fast step against the plain matrix of Holmes & Semmens (2004), built cell by cell."""

import math
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine.model.dispersal import destinations, dispersal_matrix, emigration
from metapva_engine.model.draws import correlation_matrix
from metapva_engine.model.dynamics import Dynamics, Replicates
from metapva_engine.model.geometry import distances
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.settings import Catastrophes, Crowding, Dispersal, Environment
from metapva_engine.notices import InputError

KERNELS = ("even", "size", "neighbours", "directional", "distance", "matrix")
LANDSCAPES = ("grid", "chain", "points", "globe")


@pytest.fixture(params=[0, 64], ids=["sparse", "in-full"])
def either_product(request, monkeypatch):
    monkeypatch.setattr("metapva_engine.model.flow.MOST_IN_FULL", request.param)


def random_model(kernel, landscape, count=13, **dispersal):
    rng = np.random.default_rng(4)
    x, y = rng.uniform(0, 5, (2, count))
    if landscape == "grid":
        x, y = np.divmod(rng.permutation(25)[:count], 5)
    patches = Patches.named(
        [f"P{each}" for each in range(count)],
        x=x,
        y=y,
        size=rng.uniform(1, 100, count),
        mu=rng.normal(0, 0.1, count),
        sigma2=rng.uniform(0, 0.2, count),
        dispersal=rng.uniform(0, 1, count),
    )
    matrix, reach = rng.dirichlet(np.ones(count), count), 200.0 if landscape == "globe" else 2.0
    settings = Dispersal(kernel=kernel, matrix=matrix, reach=reach, **dispersal)
    return Model(patches=patches, landscape=landscape, dispersal=settings)


def plain_distance(model, j, i):
    x, y = model.patches.x, model.patches.y
    if model.landscape == "globe":
        a, b, turn = map(math.radians, (y[j], y[i], x[i] - x[j]))
        haversine = math.sin((a - b) / 2) ** 2 + math.cos(a) * math.cos(b) * math.sin(turn / 2) ** 2
        return 2 * 6371 * math.asin(math.sqrt(haversine))
    return math.hypot(x[i] - x[j], 0 if model.landscape == "chain" else y[i] - y[j])


def plain_neighbours(model, j, others):
    x, y = model.patches.x, model.patches.y
    others = sorted(others, key=lambda i: plain_distance(model, j, i))
    near = others[:4]
    if model.landscape == "grid":
        near = [i for i in others if plain_distance(model, j, i) == 1]
    if model.landscape == "chain":
        near = [i for i in others if x[i] < x[j]][:1] + [i for i in others if x[i] > x[j]][:1]
    if model.dispersal.kernel == "neighbours":
        return near
    southwards = model.landscape != "chain"
    return [i for i in near if x[i] - x[j] + southwards * (y[j] - y[i]) > 0]


def plain_alpha(model):
    count, dispersal = len(model.patches), model.dispersal
    alpha = np.zeros((count, count))
    for j, row in enumerate(alpha):
        others = [i for i in range(count) if i != j]
        if dispersal.kernel == "matrix":
            row[:] = dispersal.matrix[j]
        elif dispersal.kernel in ("neighbours", "directional"):
            near = plain_neighbours(model, j, others)
            far = [i for i in others if i not in near]
            beyond = dispersal.global_share if far else 0
            row[far] = beyond / max(len(far), 1)
            row[near or [j]] = (1 - beyond) / max(len(near), 1)
        else:
            for i in others:
                fading = math.exp(-plain_distance(model, j, i) / dispersal.reach)
                row[i] = {"even": 1, "size": model.patches.size[i]}.get(dispersal.kernel, fading)
            row[j] = not row.any()
            row /= row.sum()
        row[others] *= 1 - dispersal.mortality
    return alpha


def plain_matrix(model, alpha, growth, leaving):
    moves = np.diag(1 - leaving) + alpha.T * leaving
    return moves * growth if model.order == "growth-first" else growth[:, None] * moves


@pytest.mark.parametrize("order", ["growth-first", "dispersal-first"])
@pytest.mark.parametrize("variation", [0.0, 0.7])
@pytest.mark.parametrize("landscape", LANDSCAPES)
@pytest.mark.parametrize("kernel", KERNELS)
def test_the_fast_path_is_the_plain_product(kernel, landscape, variation, order, either_product):
    model = random_model(kernel, landscape, variation=variation, mortality=0.1)
    model = replace(model, order=order)
    dynamics, alpha = Dynamics(model), plain_alpha(model)
    start = np.tile(model.patches.size[:, None], 2)
    futures, draws, product = Replicates(dynamics, start, (3,)), dynamics.draws(2, (3,)), np.eye(13)
    for _ in range(8):
        year = draws.draw(dynamics.mu)
        leaving = year.leaving[:, 1] if variation else model.patches.dispersal
        matrix = plain_matrix(model, alpha, year.growth[:, 1], leaving)
        assert dynamics.step(start, year)[:, 1] == pytest.approx(matrix @ start[:, 1], rel=1e-11)
        back = dynamics.step_back(start, year)[:, 1]
        assert back == pytest.approx(matrix.T @ start[:, 1], rel=1e-11)
        product = matrix @ product
        futures.advance()
    assert futures.sizes[:, 1] == pytest.approx(product @ start[:, 1], rel=1e-10)


@pytest.mark.parametrize("count", [1, 2, 3, 13])
@pytest.mark.parametrize("landscape", LANDSCAPES)
@pytest.mark.parametrize("kernel", KERNELS)
def test_dispersal_conserves_individuals(kernel, landscape, count, either_product):
    model = random_model(kernel, landscape, count, variation=1.0)
    dynamics, sizes = Dynamics(model), np.tile(model.patches.size[:, None], 5)
    moved = dynamics.disperse(sizes, dynamics.draws(5, (1,)).draw(dynamics.mu))
    assert moved.sum(axis=0) == pytest.approx(sizes.sum(axis=0), rel=1e-13)
    assert dispersal_matrix(model) == pytest.approx(plain_alpha(model), abs=1e-12)


@pytest.mark.parametrize("kernel", KERNELS)
def test_one_patchs_destinations_are_its_row(kernel):
    model = random_model(kernel, "grid", mortality=0.3)
    alpha = plain_alpha(model)
    assert np.array([destinations(model, j) for j in range(13)]) == pytest.approx(alpha, abs=1e-12)
    assert emigration(model) == pytest.approx(model.patches.dispersal * (1 - alpha.diagonal()))


@pytest.mark.parametrize("sizes", [(1e15, 1, 3), (5, 0, 0), (0, 2, 7)])
def test_dispersal_by_size_survives_extreme_sizes(sizes):
    model = Model(patches=Patches.named("abc", size=sizes), dispersal=Dispersal(kernel="size"))
    assert dispersal_matrix(model) == pytest.approx(plain_alpha(model), abs=1e-12)


def test_emptying_a_patch_never_makes_it_negative(either_product):
    patches = Patches.named("abcdefg", size=[1e9 / 3, 0, 0, 0, 0, 0, 0], dispersal=1.0)
    futures = Replicates(Dynamics(Model(patches=patches)), np.tile(patches.size[:, None], 99), (1,))
    futures.advance()
    assert futures.sizes.min() >= 0


def test_a_degree_of_latitude_is_111_kilometres():
    model = Model(
        patches=Patches.named("ab", x=[179.9, -180.1 + 360], y=[10, 11]), landscape="globe"
    )
    assert distances(model)[0, 1] == pytest.approx(111.19, abs=0.01)


def log_growth(environment, years=1, replicates=60_000):
    patches = Patches.named("abc", mu=[0.1, 0, -0.2], sigma2=[0.04, 0.09, 0.25])
    dynamics = Dynamics(Model(patches=patches, environment=environment))
    draws = dynamics.draws(replicates, (7,))
    return dynamics.model, [np.log(draws.draw(dynamics.mu).growth) for _ in range(years)]


SINGULAR = np.array([[1, -1, 0.5], [-1, 1, -0.5], [0.5, -0.5, 1]])
BY_DISTANCE = np.exp(-np.abs(np.subtract.outer(range(3), range(3))) / 2)


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        *[(Environment(correlation=r), r + (1 - r) * np.eye(3)) for r in (-0.5, -0.2, 0, 0.4, 1)],
        (Environment(kind="distance"), BY_DISTANCE),
        (Environment(kind="matrix", matrix=SINGULAR), SINGULAR),
        (Environment(kind="distance", tails="heavy", tail_df=8, autocorrelation=0.6), BY_DISTANCE),
    ],
)
def test_growth_has_the_stated_moments(environment, expected, monkeypatch):
    monkeypatch.setattr("metapva_engine.model.draws.FACTOR_COLUMNS", 2)
    model, (*_, before, z) = log_growth(environment, years=3)
    assert z.mean(axis=1) == pytest.approx(model.patches.mu, abs=0.008)
    assert z.var(axis=1) == pytest.approx(model.patches.sigma2, rel=0.03)
    assert np.corrcoef(z) == pytest.approx(expected, abs=0.015)
    assert correlation_matrix(model) == pytest.approx(expected)
    assert np.corrcoef(before[1], z[1])[0, 1] == pytest.approx(
        environment.autocorrelation, abs=0.015
    )


def test_heavy_tails_are_students():
    from scipy import stats

    _, (z,) = log_growth(Environment(tails="heavy", tail_df=4))
    assert stats.kstest(z[1] / 0.3 * math.sqrt(2), stats.t(4).cdf).pvalue > 0.01


def test_impossible_correlations_are_refused_with_the_patch():
    matrix = np.array([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]])
    with pytest.raises(InputError, match="correlations of patch “c”"):
        log_growth(Environment(kind="matrix", matrix=matrix))


def lone_patch(years, replicates=1, size=100.0, mu=0.0, habitat=1.0, **settings):
    model = Model(patches=Patches.named("a", mu=mu, sigma2=0, habitat=habitat), **settings)
    futures = Replicates(Dynamics(model), np.full((1, replicates), size), (5,))
    for _ in range(years):
        futures.advance()
    return futures


@pytest.mark.parametrize("mu", [-10, 10])
def test_nothing_overflows(mu):
    assert lone_patch(1000, mu=mu).log_totals() == pytest.approx(math.log(100) + 1000 * mu)


@pytest.mark.parametrize("kind", ["ceiling", "ricker"])
def test_crowding_holds_a_patch_at_its_capacity(kind):
    futures = lone_patch(200, mu=0.3, habitat=3, crowding=Crowding(kind=kind, capacity=500))
    assert futures.totals == pytest.approx(1500)


def test_a_cycle_adds_to_log_growth():
    futures = lone_patch(2, environment=Environment(cycle_amplitude=0.3, cycle_period=4))
    assert futures.totals == pytest.approx(100 * math.exp(0.3))


def test_demographic_noise_dies_out_as_a_branching_process():
    chance = 0.0
    for _ in range(10):
        chance = math.exp(math.exp(0.1) * (chance - 1))
    futures = lone_patch(10, 20_000, size=2, mu=0.1, demographic_noise=True)
    assert np.isneginf(futures.log_totals()).mean() == pytest.approx(chance**2, abs=0.012)


def test_local_catastrophes_strike_alone_and_regional_ones_together():
    def growth(**catastrophes):
        model = Model(
            patches=Patches.named("ab", sigma2=0), catastrophes=Catastrophes(**catastrophes)
        )
        return Dynamics(model).draws(20_000, (1,)).draw(np.array(0.0)).growth

    local = growth(local_chance=0.2, local_loss=0.75) == 0.25
    assert (local.mean(), local.all(axis=0).mean()) == pytest.approx((0.2, 0.04), abs=0.007)
    regional = growth(regional_chance=0.2, regional_loss=0.75) == 0.25
    assert (regional.mean(), regional.all(axis=0).mean()) == pytest.approx((0.2, 0.2), abs=0.01)
