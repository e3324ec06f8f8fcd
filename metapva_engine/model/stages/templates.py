"""Life cycles to start from: one built from a few plain answers, and some common kinds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.stages.life_cycle import MOST_STAGES, LifeCycle, Rates, Stage
from metapva_engine.notices import require_range

FEMALE_SHARE = 0.5
USUAL_VARIATION = 0.2


@dataclass(frozen=True, kw_only=True)
class Answers:
    """`young` are of both sexes, for each adult female each year. `variation` is as in `sds_of`."""

    breeding_age: int = 2
    young: float = 2.0
    first_survival: float = 0.4
    young_survival: float = 0.65
    adult_survival: float = 0.75
    variation: float = USUAL_VARIATION

    def __post_init__(self) -> None:
        require_range("The age at first breeding", self.breeding_age, 1, MOST_STAGES)
        require_range("The number of young", self.young, 0, 1e9)
        for survival in (self.first_survival, self.young_survival, self.adult_survival):
            require_range("Survival", survival, 0, 1)
        require_range("The variation between years", self.variation, 0, 10)


def sds_of(mean: Floats, births: Floats, variation: float) -> Floats:
    """This share of each birth rate, and of survival or mortality, whichever is the less."""
    survival = mean * (1 - births)
    return variation * (mean * births + np.maximum(np.minimum(survival, 1 - survival), 0))


def from_answers(answers: Answers) -> LifeCycle:
    """Of females, counted just before they breed, so that the youngest are nearly a year old."""
    count = max(answers.breeding_age, 2)
    mean = np.diag(np.full(count - 1, answers.young_survival), -1)
    mean[-1, -1] = answers.adult_survival
    mean[0, answers.breeding_age - 1 :] = answers.young * FEMALE_SHARE * answers.first_survival
    if answers.breeding_age == 1:
        mean[1, 0] = answers.adult_survival
    births = np.zeros_like(mean)
    births[0] = 1
    stages = (*(Stage(name=f"Age {age}") for age in range(1, count)), Stage(name="Adult"))
    rates = Rates(mean=mean, sd=sds_of(mean, births, answers.variation))
    return LifeCycle(stages=stages, births=births, rates=(rates,))


def _of_rows(stages: tuple[Stage, ...], rows: list[list[float]], young: list[int]) -> LifeCycle:
    mean = np.array(rows)
    births = np.zeros_like(mean)
    births[young] = 1
    births[young, young] = mean[young, young] == 0
    rates = Rates(mean=mean, sd=sds_of(mean, births, USUAL_VARIATION))
    return LifeCycle(stages=stages, births=births, rates=(rates,))


def _salmon() -> LifeCycle:
    at_sea = (
        Stage(name=f"Age {age}", counted=False, crowds=False, dispersal=0) for age in (1, 2, 3)
    )
    rows: list[list[float]] = [[0, 0, 0, 40], [0.1, 0, 0, 0], [0, 0.35, 0, 0], [0, 0.1, 0.43, 0.0]]
    return _of_rows((*at_sea, Stage(name="Spawner")), rows, [0])


def _plant() -> LifeCycle:
    seed = Stage(name="Seed", counted=False, crowds=False)
    rooted = (Stage(name=name, dispersal=0) for name in ("Seedling", "Small", "Flowering"))
    rows = [[0.4, 0, 0, 30], [0.02, 0, 0, 0], [0, 0.3, 0.6, 0.15], [0, 0, 0.2, 0.77]]
    return _of_rows((seed, *rooted), rows, [0])


def _two_sexes() -> LifeCycle:
    stages = tuple(
        Stage(name=f"{age} {sex}", male=sex == "male", breeding=float(age == "Adult"))
        for sex in ("female", "male")
        for age in ("Young", "Adult")
    )
    rows = [[0, 0.3, 0, 0], [0.6, 0.84, 0, 0], [0, 0.3, 0, 0], [0, 0, 0.6, 0.84]]
    cycle = _of_rows(stages, rows, [0, 2])
    return LifeCycle(stages=stages, births=cycle.births, rates=cycle.rates, mating="monogamous")


def _animal(age: int, young: float, *survival: float) -> Callable[[], LifeCycle]:
    first, later, adult = survival
    answers = Answers(
        breeding_age=age,
        young=young,
        first_survival=first,
        young_survival=later,
        adult_survival=adult,
    )
    return partial(from_answers, answers)


# The rates are made up, to show the shape of each kind of life.
TEMPLATES: dict[str, Callable[[], LifeCycle]] = {
    "Songbird": _animal(1, 3.2, 0.3, 0.52, 0.52),
    "Seabird": _animal(5, 0.6, 0.6, 0.85, 0.91),
    "Large mammal": _animal(3, 0.7, 0.55, 0.85, 0.86),
    "Salmon": _salmon,
    "Plant with a seed bank": _plant,
    "Pairs of two sexes": _two_sexes,
}
