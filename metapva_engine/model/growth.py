"""Each patch's mean growth in a given year, and whether that makes it a source or a sink."""

import math

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.model.dispersal import emigration
from metapva_engine.model.model import Model
from metapva_engine.model.stages.projection import growth_rate
from metapva_engine.model.stages.rates import patch_matrix
from metapva_engine.progress import report_progress

# A patch that exactly replaces itself is a source, whatever the rounding.
ROUNDING = 1e-12
LARGEST_EXPONENT = 600
SLOWING = ("contest", "ricker")


def mean_log_growth(model: Model, year: int = 0) -> Floats:
    """μ from this year to the next, where the start is year 0: from habitat, if that drives it."""
    environment = model.environment
    cycle = environment.cycle_amplitude * math.sin(2 * math.pi * year / environment.cycle_period)
    if not model.habitat_growth.enabled:
        return model.patches.mu + cycle
    return np.log(_habitat_factor(model, *_habitat_in(model, year)) + cycle) + model.added_mu


def log_growth_alone(model: Model, years: range = range(1)) -> Floats:
    """Each patch's mean log growth over these years if it lost its emigrants and got none back.

    It leaves out crowding and catastrophes.
    """
    growth = sum(mean_log_growth(model, year) for year in years) / len(years)
    return np.asarray(growth + _log_kept(model, emigration(model)))


def log_growth_at_home(model: Model) -> Floats:
    """Each patch's mean log growth at the start, its life cycle's included, if none left it."""
    return mean_log_growth(model) + _log_kept(model, np.zeros(len(model.patches)))


def _log_kept(model: Model, leaving: Floats) -> Floats:
    """ln λ of each patch's life cycle, less those that leave."""
    with np.errstate(divide="ignore"):
        if not model.runs_by_stage:
            return np.log1p(-leaving)
        relative, crowding = model.cycle.of_stages("dispersal")[:, None], model.crowding
        found: dict[object, float] = {}
        rates = []
        for patch, traits in enumerate(model.patches.all_traits):
            slows = crowding.kind != "none" and (traits.crowding or crowding.kind) in SLOWING
            given = (traits.max_growth or crowding.max_growth) if slows else None
            key = (traits.rates, traits.survival, traits.births, leaving[patch], given)
            if key not in found:
                report_progress()
                staying = np.maximum(1 - relative * leaving[patch], 0)
                found[key] = growth_rate(staying * patch_matrix(model, patch))
                if given:
                    found[key] *= given / (growth_rate(model.cycle.mean_matrix(traits.rates)) or 1)
            rates.append(found[key])
        return np.log(rates)


def sources(model: Model, years: range = range(1)) -> Flags:
    """Which patches would last without immigrants (Cooper & Mangel 1999). The rest are sinks."""
    return log_growth_alone(model, years) >= -ROUNDING


def role_of(model: Model, patch: int, *, is_source: bool) -> str:
    """Why it is a source or a sink."""
    if is_source:
        return "A source: it would last alone"
    if (mu := log_growth_at_home(model)[patch]) < -ROUNDING:
        return "A sink: deaths there outnumber births"
    leaving = phrases.percent(float(f"{emigration(model)[patch]:.2g}"))
    course = (
        f"grows {phrases.yearly_change(mu)} a year" if mu > ROUNDING else "only replaces itself"
    )
    return f"A sink: it {course}, but {leaving} leave, so it needs immigrants"


def _habitat_factor(model: Model, benefit: Floats, harm: Floats) -> Floats:
    habitat = model.habitat_growth
    return habitat.baseline - habitat.gain * np.expm1(-benefit) + habitat.loss * np.expm1(-harm)


def _habitat_in(model: Model, year: int) -> tuple[Floats, Floats]:
    habitat, benefit, harm = model.habitat_growth, model.patches.benefit, model.patches.harm
    steps = year - habitat.degradation_year + 1
    if not habitat.degrading or steps <= 0:
        return benefit, harm
    degraded = _habitat_factor(model, benefit, harm) >= habitat.degraded_from
    fall = (1 - habitat.degradation_rate) ** steps
    rise = math.exp(min(steps * math.log1p(habitat.degradation_rate), LARGEST_EXPONENT))
    return np.where(degraded, benefit * fall, benefit), np.where(degraded, harm * rise, harm)
