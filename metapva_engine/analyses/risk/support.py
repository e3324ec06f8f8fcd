"""How sure can we be? The data's support, and how it depends on the prior."""

from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import Trend
from metapva_engine.analyses.risk.basis import (
    project_exposure,
    risk_basis,
)
from metapva_engine.analyses.risk.outlooks import outlook_notices
from metapva_engine.analyses.risk.routes import other_methods
from metapva_engine.arrays import Floats
from metapva_engine.findings import Column, Summary, Table
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_engine.risk import support
from metapva_engine.risk.bands import Curve
from metapva_engine.risk.options import RiskOptions

# Each end of the risk's support must stand this far above its lower classes to be called a U.
U_RATIO = 1.5
LEAST_ARM = 0.01


@dataclass(frozen=True)
class DataSupport:
    """`methods` has the support for λ by the method in use, and by each other one."""

    trend: Trend
    options: RiskOptions
    variance: Curve
    risk_classes: Floats
    methods: dict[str, Curve | None]
    table: Table
    summary: Summary


def analyse_support(project: Project) -> DataSupport:
    exposure, options = project_exposure(project), project.risk
    estimate, rate = exposure.estimate, options.growth_of_interest
    variance, classes = support.variance_support(estimate), support.risk_support(exposure)
    ranges = support.range_support(estimate, options.growth_bounds)
    if variance is None or classes is None or ranges is None:
        raise unmeasured_error()
    chance = phrases.probability(estimate.support_below(rate) or 0)
    sentence = f"The support for λ below {rate:g} is {chance}."
    if min(classes[0], classes[-1]) > max(U_RATIO * np.quantile(classes, 0.25), LEAST_ARM):
        sentence += " Support for the risk is U-shaped: it may be very low or very high."
    rows = tuple(zip(support.range_names(options.growth_bounds), ranges.tolist(), strict=True))
    table = Table("Ranges of λ", (Column("λ"), Column("Support", phrases.probability)), rows)
    trend = risk_basis(project).trend
    estimates = {each.name: each.exposure.estimate for each in other_methods(project)[0]}
    methods = {
        name: support.growth_rate_support(each)
        for name, each in ({"In use": estimate} | estimates).items()
    }
    return DataSupport(
        trend,
        options,
        variance,
        classes,
        methods,
        table,
        Summary(sentence, chance, notices=outlook_notices(options)),
    )


def unmeasured_error() -> InputError:
    return InputError("With σ² = 0, support cannot be measured. Check the counts, or the typed σ².")
