"""The risk that one estimate implies, with limits from the uncertainty of its parameters."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.priors import with_support
from metapva_engine.findings import Column, Table
from metapva_engine.notices import Notice, require_range
from metapva_engine.risk.bands import Curve, Uncertain, bands_of, cells_of
from metapva_engine.risk.exposure import Exposure, event_name, expose, seeded_draws, timed_event
from metapva_engine.risk.options import RiskOptions

if TYPE_CHECKING:
    import pandas as pd


CURVE_STEPS = 40
SHORTEST_CURVE = 10
SHORTEST_RISK_CURVE = 100
ONE_INDIVIDUAL = Notice(
    "A threshold of one individual understates risk: small populations fail sooner."
)


@dataclass(frozen=True, repr=False)
class RiskAssessment:
    """`curve` is the probability of falling within x years; `projection` is size after x years.

    Sizes are shares of today's when that is not known.
    """

    estimate: GrowthEstimate
    options: RiskOptions
    level: float
    size: float | None
    threshold: float
    within: Uncertain
    at_end: Uncertain
    ever: Uncertain
    curve: Curve
    projection: Curve
    notices: tuple[Notice, ...]
    exposure: Exposure = field(repr=False, compare=False)

    @property
    def event(self) -> str:
        """Such as "90% decline" or "fall to 50"."""
        return event_name(self.options)

    @property
    def quoted_curve(self) -> Curve:
        """`curve` in the form that the options lead with: averaged, or at the estimate."""
        return _as_quoted(self.curve, self.options)

    def to_frame(self) -> "pd.DataFrame":
        """The three probabilities and the median time, with their limits."""
        names = "within", "at_end", "ever", "median_years"
        rows = tuple((name, *cells_of(getattr(self, name))) for name in names)
        columns = tuple(map(Column, ("quantity", "estimate", "low", "high")))
        return Table("", columns, rows).to_frame().set_index("quantity")

    def __repr__(self) -> str:
        return f"<RiskAssessment: {self.within.value:.3g} for {timed_event(self.options)}>"

    @cached_property
    def median_years(self) -> Uncertain:
        """The time to the threshold, given that it is reached. Too slow to find during a drag."""
        return self.exposure.figure(lambda outlook, distance: outlook.time_to(distance))


def assess_risk(
    estimate: GrowthEstimate,
    options: RiskOptions = RiskOptions(),
    *,
    level: float = 0.95,
    seed: int = 1,
) -> RiskAssessment:
    """Each figure is the risk at the estimate; its limits are percentiles over seeded draws."""
    require_range("The interval's level", level, 0.5, 0.999)
    estimate = with_support(estimate, options.support)
    return assess_exposure(expose(estimate, seeded_draws(estimate, seed), options, level))


def assess_exposure(exposure: Exposure, projection: Curve | None = None) -> RiskAssessment:
    """The `projection` does not depend on the threshold, and so may be at hand."""
    options, threshold = exposure.options, exposure.threshold
    curve = risk_curve(exposure)
    return RiskAssessment(
        estimate=exposure.estimate,
        options=options,
        level=exposure.level,
        size=exposure.size,
        threshold=threshold,
        within=curve.at(options.horizon),
        at_end=exposure.figure(exposure.at_end),
        ever=exposure.figure(exposure.ever),
        exposure=exposure,
        curve=curve,
        projection=projection or project_sizes(exposure),
        notices=threshold_notices(exposure.start, threshold) if options.kind == "count" else (),
    )


def risk_curve(exposure: Exposure) -> Curve:
    """The probability of reaching the threshold within x years."""
    horizon = exposure.options.horizon
    years = curve_years(horizon, max(2 * horizon, SHORTEST_RISK_CURVE), _steps(exposure))
    return exposure.curve(years, lambda outlook, distance: outlook.within(distance, years[:, None]))


def quoted_curve(exposure: Exposure) -> Curve:
    """`risk_curve` in the form that the options lead with."""
    return _as_quoted(risk_curve(exposure), exposure.options)


def _as_quoted(curve: Curve, options: RiskOptions) -> Curve:
    return curve.averaged() if options.is_averaged else curve


def threshold_notices(size: float, threshold: float) -> tuple[Notice, ...]:
    if size <= threshold:
        sizes = f"Today's size of {phrases.number(size)} is already at or below the threshold"
        return (Notice(f"{sizes} of {phrases.number(threshold)}, so the probability is 1."),)
    return (ONE_INDIVIDUAL,) if threshold <= 1 else ()


def _steps(exposure: Exposure) -> int:
    """Two outlooks share the time that a drag allows, and so have fewer points each."""
    return CURVE_STEPS // 2 if exposure.options.is_averaged else CURVE_STEPS


def curve_years(horizon: int, end: int, count: int = CURVE_STEPS) -> Floats:
    """Whole years out to `end`, closer together early on, where curves bend."""
    steps = max(end, SHORTEST_CURVE) * np.linspace(0, 1, count + 1) ** 1.5
    return np.union1d(np.round(steps), [horizon])


def project_sizes(exposure: Exposure) -> Curve:
    """The spread of future sizes, from both good and bad years and uncertain parameters."""
    estimate, draws, horizon = exposure.estimate, exposure.draws, exposure.options.horizon
    years = curve_years(horizon, horizon, _steps(exposure))
    changes = draws.log_size_error + exposure.outlooks.change(years[:, None], draws.shock)

    def sizes(log_changes: Floats) -> Floats:
        return np.asarray(exposure.start * np.exp(np.clip(log_changes, -600, 600)))

    bands = bands_of(sizes(changes), exposure.level) if estimate.uncertainty else ()
    return Curve(years, sizes(exposure.outlook.change(years, 0.0)), bands)
