import math
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import InputError
from metapva_engine.checks.diffusion import run_diffusion
from metapva_engine.checks.options import DiffusionStudy
from metapva_engine.checks.truths import Event as Fall
from metapva_engine.checks.truths import model_truth
from metapva_engine.importing import parse_sheet
from metapva_engine.model.by_year import with_table_by_year
from metapva_engine.model.changes import with_rate_gain
from metapva_engine.model.dispersal import dispersal_matrix
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.presets import seven_by_seven
from metapva_engine.model.schedule import Event
from metapva_engine.model.sensitivity import one_pass
from metapva_engine.model.sensitivity_pass import Window
from metapva_engine.model.settings import Catastrophes, Crowding, Dispersal, Environment
from metapva_engine.model.stages.editing import change_traits, starting_numbers
from metapva_engine.model.stages.life_cycle import ONE_STAGE, Rates, Stage
from metapva_engine.model.stages.projection import growth_rate
from metapva_engine.model.stages.templates import TEMPLATES
from metapva_engine.model.tally import Threshold
from tests.life_cycles import MATRIX, cycle_of, futures_of, popbio, staged, tally_of

ROAMING = (Stage(name="Young"), Stage(name="Half", dispersal=0.5), Stage(name="Adult", dispersal=0))


def plain(names="a", patches=None, **options):
    columns = {"sigma2": 0, "dispersal": 0} | (patches or {})
    return Model(patches=Patches.named(names, **columns), **options)


def numbers_of(model, years, replicates=2):
    return futures_of(model, years, replicates).stages.numbers


@pytest.mark.parametrize("order", ["growth-first", "dispersal-first"])
@pytest.mark.parametrize("kind", ["none", "ceiling", "ricker"])
def test_one_stage_is_the_model_without_stages(order, kind):
    model = replace(seven_by_seven(1), order=order, crowding=Crowding(kind=kind, capacity=150))
    model = replace(model, patches=replace(model.patches, mu=model.patches.mu + 0.15))
    if kind != "ricker":
        model = replace(model, catastrophes=Catastrophes(local_chance=0.1, regional_chance=0.1))
    by_stage = futures_of(replace(model, life_cycle=ONE_STAGE), 20, 5)
    np.testing.assert_allclose(by_stage.sizes, futures_of(model, 20, 5).sizes, rtol=1e-8)


@pytest.mark.parametrize("size", [6, 4000])
def test_whole_individuals_have_the_mean_of_one_large_matrix(size):
    model = staged(
        cycle_of(stages=ROAMING),
        "abcdef",
        {"size": [size, 0, 0, 0, 0, 0], "dispersal": 0.6, "mu": [0, 0.6, -0.3, 0, 0, 0]},
        dispersal=Dispersal(kernel="distance", mortality=0.2),
        demographic_noise=True,
    )
    expected, routes = numbers_of(model, 0)[:, :, 0], 0.8 * dispersal_matrix(model)
    for _ in range(3):
        expected = MATRIX @ expected * np.exp(model.patches.mu)
        leavers = expected * 0.6 * np.array([[1], [0.5], [0]])
        expected += leavers @ routes - leavers
    found = numbers_of(model, 3, 3000)
    assert (found % 1 == 0).all()
    assert (
        abs(found.mean(axis=2) - expected) <= 4.5 * np.sqrt((found.var(axis=2) + 0.01) / 3000)
    ).all()


def test_survivors_are_multinomial_and_births_poisson():
    model = change_traits(staged(demographic_noise=True), 0, start=(0, 1, 0))
    expected = 100 * np.array([[0.3, 0, 0], [0, 0.2 * 0.8, -0.09], [0, -0.09, 0.45 * 0.55]])
    np.testing.assert_allclose(np.cov(numbers_of(model, 1, 30_000)[:, 0]), expected, atol=0.8)


@pytest.mark.parametrize(("linked", "correlation"), [("all", 0.96), ("none", 0)])
def test_rates_have_their_means_and_sds_and_share_their_years(linked, correlation):
    cycle = cycle_of([[0, 2], [0, 0.8]], cv=0.08, linked=linked)
    model = staged(cycle, "ab", {"size": 1}, environment=Environment(correlation=0.6))
    found = numbers_of(
        change_traits(change_traits(model, 0, start=(0, 1)), 1, start=(0, 1)), 1, 30_000
    )
    np.testing.assert_allclose(found[:, 0].mean(axis=1), [2, 0.8], rtol=0.002)
    np.testing.assert_allclose(found[:, 0].std(axis=1), [0.16, 0.064], rtol=0.02)
    assert np.corrcoef(found[:, 0])[0, 1] == pytest.approx(correlation, abs=0.02)
    assert np.corrcoef(found[0])[0, 1] == pytest.approx(0.6, abs=0.02)


@pytest.mark.parametrize("name", ["hudsonia_equal", "hudsonia_unequal"])
def test_hudsonias_growth_and_risk_are_popbios(name):
    peers = popbio()
    peer, years = peers["stochastic"][name], peers["deterministic"]
    risk = peer["quasi_extinction"]
    rates = (
        Rates(name=year, mean=np.array(years[year]["matrix"]), sd=np.zeros((6, 6)), weight=weight)
        for year, weight in zip(peer["matrices"], peer["probabilities"], strict=True)
    )
    cycle = cycle_of(
        np.zeros((6, 6)),
        stages=tuple(Stage(name=str(n), counted=bool(w)) for n, w in enumerate(risk["weights"])),
        births=np.array(years["hudsonia_A85"]["fecundity_mask"], dtype=float),
        rates=tuple(rates),
        yearly=True,
    )
    model = change_traits(staged(cycle, patches={"size": 79}), 0, start=tuple(risk["n0"]))
    later = futures_of(model, 50, 1000)
    start = later.log_totals()
    for _ in range(500):
        later.advance()
    assert (later.log_totals() - start).mean() / 500 == pytest.approx(
        peer["log_growth_simulated"], abs=4e-4
    )
    # popbio rounds each stage before it adds them up.
    futures, fallen, found = futures_of(model, 0, 10_000), False, []
    for _ in range(risk["years"]):
        futures.advance()
        fallen |= futures.stages.numbers[1:, 0].round().sum(axis=0) < risk["threshold"]
        found.append(fallen.mean())
    cdf = np.array(risk["cdf"])
    assert (abs(found - cdf) <= 4 * np.sqrt((cdf + 1e-4) * (1 - cdf) * 1.5e-4)).all()


@pytest.mark.parametrize("acts_on", ["all", "survival", "births"])
@pytest.mark.parametrize("kind", ["contest", "ricker"])
def test_crowding_settles_a_life_cycle_at_its_capacity(kind, acts_on):
    crowding = Crowding(kind=kind, capacity=700, max_growth=1.3, acts_on=acts_on)
    assert futures_of(staged(crowding=crowding), 100).totals == pytest.approx(700, rel=2e-3)
    uncrowded = staged(crowding=crowding).without_extras()
    assert not uncrowded.extras
    assert one_pass(Dynamics(uncrowded), Window(60, 5), 2, (1,)).mu == pytest.approx(
        math.log(1.3), abs=1e-3
    )


def test_one_stage_has_a_contest_and_an_allee_effect():
    model = plain(patches={"mu": math.log(2)}, crowding=Crowding(kind="contest", allee=50))
    assert futures_of(model, 1).totals == pytest.approx(100 * 2 / 1.1 * 100 / 150)
    assert futures_of(replace(model, crowding=Crowding(allee=101)), 3).totals[0] < 100


def test_a_ceiling_cuts_only_the_stages_that_crowd_and_holds_with_one_in_each_stage():
    stages = tuple(Stage(name=str(n), crowds=n > 0) for n in range(100))
    cycle = cycle_of(np.eye(100), stages=stages, births=np.zeros((100, 100)))
    model = staged(cycle, crowding=Crowding(kind="ceiling", capacity=90), demographic_noise=True)
    found = numbers_of(change_traits(model, 0, start=(1,) * 100), 1, 50)[:, 0]
    assert (found[0] == 1).all()
    assert (found[1:].sum(axis=0) == 90).all()


def test_a_table_sets_capacity_and_growth_by_calendar_year():
    model = plain("ab", crowding=Crowding(kind="ceiling"), first_year=2030)
    table = "year,patch,capacity,growth\n2032,,,2\n2033,b,150,\n2034,,,1"
    model = with_table_by_year(model, parse_sheet(table), "it").model
    assert [futures_of(model, year).sizes[:, 0].round().tolist() for year in (1, 2, 3, 9)] == [
        *([100, 100], [200, 200], [400, 150], [400, 150])
    ]
    with pytest.raises(InputError, match="Cell B2 of it is “z”"):
        with_table_by_year(model, parse_sheet("year,patch,growth\n1,z,2"), "it")


def test_the_schedule_releases_harvests_and_moves_no_more_than_there_are():
    schedule = (
        Event(patch="a", amount=30, first_year=2, last_year=6, every=2),
        Event(kind="harvest", amount=0.5, is_share=True, first_year=3, last_year=3),
        Event(kind="move", patch="b", destination="a", amount=999, first_year=5, last_year=5),
    )
    found = [futures_of(plain("ab", schedule=schedule), year).sizes[:, 0] for year in range(1, 9)]
    np.testing.assert_allclose(
        np.transpose(found),
        [[100, 130, 65, 95, 145, 175, 175, 175], [100, 100, 50, 50, 0, 0, 0, 0]],
    )
    with pytest.raises(InputError, match="Row 3 of the schedule names the patch “b”"):
        tally_of(plain("ac", schedule=schedule), 1)


def test_a_reintroduction_is_watched_from_its_release():
    model = plain(patches={"size": 0, "mu": -0.1}, schedule=(Event(first_year=3, last_year=3),))
    assert tally_of(model, 20, threshold=Threshold(count=5)).fell_in.tolist() == [10, 10]


def test_catastrophes_spare_a_stage_that_is_not_exposed():
    stages = (Stage(name="Seed", exposure=0), Stage(name="Plant"))
    cycle = cycle_of(np.eye(2), stages=stages)
    model = staged(cycle, catastrophes=Catastrophes(regional_chance=1, regional_loss=0.8))
    assert numbers_of(change_traits(model, 0, start=(1, 1)), 1)[:, 0, 0] == pytest.approx([50, 10])


@pytest.mark.parametrize(
    ("mating", "mothers"), [("none", 80), ("monogamous", 20), ("polygynous", 40)]
)
def test_births_are_limited_by_mates(mating, mothers):
    model = staged(replace(TEMPLATES["Pairs of two sexes"](), mating=mating))
    rates = replace(model.cycle.rates[0], sd=np.zeros((4, 4)))
    model = replace(model, life_cycle=replace(model.cycle, rates=(rates,)))
    found = numbers_of(change_traits(model, 0, start=(0, 80, 0, 20)), 1)
    assert found[[0, 2], 0, 0] == pytest.approx(0.3 * mothers)


def test_threads_change_nothing_and_huge_numbers_do_not_overflow():
    model = staged(cycle_of(cv=0.1), "abc", {"dispersal": 0.1}, demographic_noise=True)
    assert (tally_of(model, 5, 50).log_ratios == tally_of(model, 5, 50, threads=2).log_ratios).all()
    fast = cycle_of([[0, 900], [0.5, 0.5]])
    rate = math.log(growth_rate(fast.mean_matrix()))
    assert tally_of(staged(fast), 400).log_ratios == pytest.approx(400 * rate)
    whole = staged(fast, "ab", {"dispersal": 0.1}, demographic_noise=True)
    assert tally_of(whole, 40).log_ratios == pytest.approx(40 * rate, abs=0.5)


@pytest.mark.parametrize("order", ["growth-first", "dispersal-first"])
def test_the_effects_of_rates_match_finite_differences_on_the_same_years(order):
    model = staged(
        cycle_of(cv=0.1, stages=ROAMING),
        "abc",
        {"mu": [0, -0.1, 0.05], "dispersal": [0.1, 0.3, 0.2], "sigma2": 0.01},
        order=order,
        dispersal=Dispersal(variation=0.5, mortality=0.1),
        catastrophes=Catastrophes(local_chance=0.2),
    )

    def passed(each):
        return one_pass(Dynamics(each), Window(0, 12), 2, (1,))

    # A given start, since the stable stages would move with the rates.
    patches = model.patches.with_traits(lambda _, traits: replace(traits, start=(3, 2, 1)))
    model, step = replace(model, patches=patches), 1e-6
    found = passed(model)
    rates = found.rates.reshape(2, 3, 3, 2)
    assert found.elasticity.sum(axis=0) == pytest.approx(1)
    for name, place in (("Half survival", (0, 1, 2)), ("Adult births", (1, 2, 0))):
        gain = passed(with_rate_gain(model, [place[2]], name, 1 + step)).mu - found.mu
        assert gain / step == pytest.approx(rates[place], rel=1e-4)
    more = replace(model.patches, dispersal=model.patches.dispersal + np.array([0, step, 0]))
    gain = passed(replace(model, patches=more)).mu - found.mu
    assert gain / step == pytest.approx(found.dispersal[1], rel=1e-3)


def test_the_studies_take_a_model_with_stages_as_the_truth():
    model = staged(cycle_of(cv=0.15), "abc", {"dispersal": 0.2})
    assert starting_numbers(model).sum() == pytest.approx(300)
    mu = math.log(growth_rate(MATRIX))
    (truth,) = model_truth(model, 1).values((20,), Fall(1.0, 5), 1)
    assert truth.mu == pytest.approx(mu - truth.sigma2 / 2, abs=0.002)
    assert truth.sigma2 > 0.003
    *_, run = run_diffusion(model, DiffusionStudy(starts=8, replicates=200, horizon=25), 0.95, 1)
    assert run.sigma2[:, -1].mean() == pytest.approx(truth.sigma2, rel=0.15)
