"""How many sites may be lost together? Risk from the fit of several populations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.populations.fit import ProjectFit, fit_inputs, project_fit
from metapva_engine.analyses.risk.basis import estimate_inputs
from metapva_engine.analyses.risk.sites import TOTAL, require_sites
from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.draws import FitDraws
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Curve, bands_of, limits_of, span_text
from metapva_engine.risk.exposure import timed_event
from metapva_engine.risk.joint import PATHS, Falls, simulate_draws

PARAMETER_DRAWS = 400
DRAWS_PER_UPDATE = 40
IMPLAUSIBLE_GAIN = 3


@dataclass(frozen=True)
class JointRisk:
    """The curves give the probability that at least x sites reach the threshold."""

    sites_at_risk: int
    linked: Curve
    independent: Curve
    table: Table
    summary: Summary


def joint_inputs(project: Project) -> object:
    level = project.estimate.level
    return fit_inputs(project), project.typed.in_use, project.risk, level, project.randomness


def analyse_joint_risk(project: Project) -> Iterator[JointRisk]:
    require_sites(project)
    fit = project_fit(project)
    sites, asked = len(fit.sites), project.risk.sites_at_risk or 0
    if sites < 2:
        remedy = Remedy("Choose sites", place="data")
        raise InputError("This needs counts from two or more sites.", remedy)
    if asked > sites:
        remedy = Remedy("Use half of them", replace(project.risk, sites_at_risk=None))
        raise InputError(f"The fit has {sites} sites, so {asked} cannot be at risk.", remedy)
    draws, pairs = _draws(estimate_inputs(project)), []
    # A stream of its own, or the futures would repeat the numbers behind the draws.
    rng = np.random.default_rng([project.randomness.seed, 1])
    for pair in simulate_draws(draws, project.risk, rng):
        pairs.append(pair)
        report_progress(len(pairs) / PARAMETER_DRAWS)
        if len(pairs) % DRAWS_PER_UPDATE == 0:
            yield _result(project, fit, pairs)


@lru_cache(maxsize=1)
def _draws(project: Project) -> FitDraws:
    rng = np.random.default_rng(project.randomness.seed)
    return project_fit(project).draws(PARAMETER_DRAWS, rng)


def _result(project: Project, fit: ProjectFit, pairs: Sequence[tuple[Falls, Falls]]) -> JointRisk:
    level, count = project.estimate.level, len(fit.sites)
    k = project.risk.sites_at_risk or (count + 1) // 2
    linked, apart = zip(*pairs, strict=True)

    def outcomes(falls: Sequence[Falls]) -> Floats:
        return np.array([(each.total, each.at_least[k - 1], *each.sites) for each in falls]).T

    some = f"at least {k} of {count} sites"
    names = (TOTAL, f"({some.capitalize()})", *fit.sites)
    # A site's own risk does not depend on the others, so it is not given a second time.
    independent: list[Cell] = [*outcomes(apart)[:2].mean(axis=1).tolist(), *[None] * count]
    rows = tuple(
        (name, float(risks.mean()), span_text(limits_of(risks, level), phrases.probability), alone)
        for name, risks, alone in zip(names, outcomes(linked), independent, strict=True)
    )
    note = (
        f"Averaged over {len(pairs)} draws of the parameters, with {PATHS} futures each. The total "
        "sums the sites, so the best of them can carry it, and it differs from “Outlook”. "
        "“By site” differs too, since it fits each site alone."
    )
    columns = (
        Column("Site"),
        Column("Average risk", phrases.probability),
        Column(interval_title(level)),
        Column("If independent", phrases.probability),
    )
    curves, event = (_at_least(linked, level), _at_least(apart, level)), timed_event(project.risk)
    together, alone = (phrases.probability(curve.y[k - 1]) for curve in curves)
    sentence = (
        f"Fitted together ({fit.data.describe()}), the probability that {some} see {event} is "
        f"{together}. If they were independent it would be {alone}."
    )
    notices = (*_runaway_notices(project, fit), *_size_notices(project), *fit.notices)
    summary = Summary(sentence, f"is {together}", notices=notices)
    return JointRisk(
        k, *curves, Table("Risk with the sites fitted together", columns, rows, note), summary
    )


def _at_least(falls: Sequence[Falls], level: float) -> Curve:
    risks = np.array([each.at_least for each in falls]).T
    return Curve(np.arange(1.0, len(risks) + 1), risks.mean(axis=1), bands_of(risks, level))


def _runaway_notices(project: Project, fit: ProjectFit) -> tuple[Notice, ...]:
    """With a trend for each site, one that grows unchecked can hide the loss of all the others."""
    fastest = int(fit.growth.argmax())
    log_gain = fit.growth[fastest] * project.risk.horizon
    if log_gain < np.log(IMPLAUSIBLE_GAIN) or fit.growth.min() >= 0:
        return ()
    text = (
        f"The total's risk here is likely too low: it has {fit.sites[fastest]} growing "
        f"{phrases.yearly_change(fit.growth[fastest])} a year without limit."
    )
    return (
        Notice(
            text, remedies=(Remedy("Use one shared trend", replace(project.fit, growth="common")),)
        ),
    )


def _size_notices(project: Project) -> tuple[Notice, ...]:
    other_size = project.risk.size is not None or project.series.measure == "spawners"
    if project.risk.kind == "decline" or not other_size:
        return ()
    text = "Here each site starts from its fitted count, not from the headline's size today."
    return (Notice(text),)
