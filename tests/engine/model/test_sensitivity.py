"""Elasticities, against finite differences, eigenvectors and popbio."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine.analyses.sensitivity.effect_layers import layer_of
from metapva_engine.model import sensitivity
from metapva_engine.model.budget import best_first, evenly
from metapva_engine.model.dispersal import mixing
from metapva_engine.model.draws import Year
from metapva_engine.model.dynamics import Dynamics, Replicates
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.presets import grid_patches
from metapva_engine.model.sensitivity import Estimates, elasticities, one_pass
from metapva_engine.model.sensitivity_pass import Window, sweep
from metapva_engine.model.settings import Catastrophes, Dispersal, Environment
from metapva_engine.notices import InputError
from metapva_engine.progress import Cancelled, final_result, watching
from tests.reference import expected

ORDERS = ("growth-first", "dispersal-first")


def uneven(order="growth-first", kernel="directional", sigma2=0.1, variation=0.0):
    rng = np.random.default_rng(3)
    columns = {"mu": rng.normal(0, 0.1, 6), "size": rng.uniform(1, 9, 6), "sigma2": sigma2}
    return Model(
        patches=grid_patches(3, 2, dispersal=[0.1, 0.3, 0.7, 0.2, 0.45, 0.15], **columns),
        landscape="grid",
        order=order,
        dispersal=Dispersal(kernel=kernel, mortality=0.3, variation=variation),
        environment=Environment(correlation=0.3, autocorrelation=0.4),
        catastrophes=Catastrophes(local_chance=0.1 if sigma2 else 0),
    )


def simulated_mu(model, field, change, years, key):
    patches = replace(model.patches, **{field: getattr(model.patches, field) + change})
    futures = Replicates(Dynamics(replace(model, patches=patches)), np.full((6, 3), 1 / 6), key)
    for _ in range(years):
        futures.advance()
    return futures.log_totals() / years


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    ("kernel", "variation"), [("directional", 0), ("size", 0.8), ("distance", 0.5)]
)
def test_one_pass_matches_finite_differences_on_the_same_random_numbers(order, kernel, variation):
    model, years, key, step = uneven(order, kernel, variation=variation), 30, (5,), 1e-5
    found = one_pass(Dynamics(model), Window(0, years), 3, key)
    assert found.elasticity.sum(axis=0) == pytest.approx(1, abs=1e-12)
    assert found.mu == pytest.approx(simulated_mu(model, "mu", 0, years, key), abs=1e-12)
    for field, slopes in (("mu", found.elasticity), ("dispersal", found.dispersal)):
        for change, slope in zip(step * np.eye(6), slopes, strict=True):
            up, down = (simulated_mu(model, field, s * change, years, key) for s in (1, -1))
            assert slope == pytest.approx((up - down) / (2 * step), abs=1e-8)


@pytest.mark.parametrize("order", ORDERS)
def test_without_noise_it_matches_the_eigenvectors(order):
    model = uneven(order, sigma2=0)
    moves, growth = mixing(model).matrix().T, np.diag(np.exp(model.patches.mu))
    matrix = moves @ growth if order == "growth-first" else growth @ moves
    rates, vectors = np.linalg.eig(matrix)
    top = rates.real.argmax()
    shares = vectors[:, top].real / vectors[:, top].real.sum()
    values = np.linalg.inv(vectors)[top].real
    values /= values @ shares
    run = final_result(elasticities(model, 1))
    assert run.elasticity.values == pytest.approx(shares * values, abs=1e-7)
    assert run.averages.mu == pytest.approx(np.log(rates[top].real), abs=1e-8)
    assert layer_of("value", model, run.averages, 1).values == pytest.approx(values, abs=1e-6)
    assert layer_of("density", model, run.averages, 1).values == pytest.approx(6 * shares, abs=1e-6)


def test_it_matches_popbio():
    peer, rng, width = expected("elasticity"), np.random.default_rng(1), 500
    model = Model(
        patches=Patches.named("ABC", dispersal=1),
        dispersal=Dispersal(kernel="matrix", matrix=np.transpose(peer["mixing"])),
    )
    growth = np.transpose(peer["patch_growth"])
    years = (Year(growth[:, rng.integers(4, size=width)], None) for _ in itertools.count())
    found = sweep(Dynamics(model), years, Window(50, 1000), *np.ones((2, 3, width)))
    ours = Estimates.of(found.elasticity)
    allowed = 3 * np.hypot(ours.errors, peer["elasticity_se"])
    assert (abs(ours.values - peer["elasticities"]) < allowed).all()
    assert found.mu.mean() == pytest.approx(peer["log_lambda"], abs=3e-4)


def test_errors_are_honest_and_runs_end_within_the_tolerance():
    """Four like patches each have a quarter of the effect, however slowly they mix."""
    dynamics = Dynamics(Model(patches=Patches.named("ABCD", sigma2=0.1, dispersal=0.1)))
    misses, errors = [], []
    for seed in range(10):
        run = None
        while run is None or not run.is_done:
            run = sensitivity.improved(dynamics, seed, run, least_work=0)
        assert run.is_sharp
        assert run.forgets_start
        misses += list(run.elasticity.values - 0.25)
        errors += list(run.elasticity.errors)
    assert np.abs(misses).max() < 0.005
    assert 0.6 < np.std(np.divide(misses, errors)) < 1.4


def test_a_slight_lead_between_barely_joined_patches_is_followed_to_its_limit():
    model = Model(patches=Patches.named("AB", mu=[0.01, 0], sigma2=0, dispersal=1e-4))
    assert final_result(elasticities(model, 1)).elasticity.values[0] > 0.999


def test_a_stopped_run_resumes_to_the_same_answer():
    model, calls = uneven(), itertools.count()

    def stop_soon(_):
        if next(calls) > 400:
            raise Cancelled

    with watching(stop_soon), pytest.raises(Cancelled):
        final_result(elasticities(model, 7))
    resumed = final_result(elasticities(model, 7))
    sensitivity._shared_run.cache_clear()
    afresh = final_result(elasticities(model, 7))
    assert afresh is not resumed
    assert np.array_equal(afresh.averages.elasticity, resumed.averages.elasticity)


def test_a_model_that_can_vanish_is_refused():
    model = replace(uneven(), catastrophes=Catastrophes(regional_chance=0.1, regional_loss=1))
    with pytest.raises(InputError, match="lose every individual"):
        final_result(elasticities(model, 1))


def test_simple_allocations_spend_the_money_within_the_caps():
    costs = np.array([10.0, 1.0, 20.0])
    assert evenly(costs, 0.1, 1.1) * costs == pytest.approx([0.5, 0.1, 0.5])
    gains = best_first(np.array([1.0, 3, 2]), costs, np.full(3, 0.1), 1.1)
    assert gains == pytest.approx([0, 0.1, 0.05])
