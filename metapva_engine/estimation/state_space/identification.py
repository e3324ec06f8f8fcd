"""Whether the counts can tell a model's parameters apart, and if not, why."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.estimation.state_space.forms import parameter_count
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.panel import Design, Panel

OWN_VARIANCES = ("diagonal", "unrestricted")


def parameters(panel: Panel, design: Design, options: FitOptions) -> int:
    """The k of AIC. REML does not count growth terms."""
    process = parameter_count(options.process, design.populations)
    observation = parameter_count(options.observation, len(panel.sites))
    return process + observation + (design.terms if options.likelihood == "ml" else 0)


def sample_size(panel: Panel, design: Design, options: FitOptions) -> int:
    return panel.differences - (design.terms if options.likelihood == "reml" else 0)


def obstacle(panel: Panel, design: Design, options: FitOptions) -> str:
    """Why this model cannot be fitted, as a clause; blank if it can."""
    if options.observation == "none" and design.populations < len(panel.sites):
        return "sites that count one population must be allowed counting error"
    return (
        _shift_obstacle(panel, design, options)
        or _pair_obstacle(panel, design, options)
        or _size_obstacle(panel, design, options)
        or _site_obstacle(panel, design, options)
    )


def _size_obstacle(panel: Panel, design: Design, options: FitOptions) -> str:
    spare = sample_size(panel, design, options) - parameters(panel, design, options) - 1
    if spare > 0:
        return ""
    return (
        f"it needs at least {panel.differences - spare + 1:,} changes from one count to the "
        f"next, and there are {panel.differences:,}"
    )


def _shift_obstacle(panel: Panel, design: Design, options: FitOptions) -> str:
    if options.shift_year is None:
        return ""
    sites, years = np.nonzero(panel.seen)
    levels = design.loadings[:, sites] * design.ramps[:, years]
    changes = np.diff(levels)[:, np.diff(sites) == 0]
    if np.linalg.matrix_rank(changes @ changes.T) == design.terms:
        return ""
    return f"no site has counts both before and after the shift in {options.shift_year}"


def _pair_obstacle(panel: Panel, design: Design, options: FitOptions) -> str:
    sites = np.eye(len(panel.sites))
    for form, membership in (options.process, design.membership), (options.observation, sites):
        if form not in ("unrestricted", "equal-covariance") or membership.shape[1] == 1:
            continue
        counted = membership.T @ panel.seen
        apart = np.triu(counted @ counted.T == 0)
        if form == "unrestricted" and apart.any():
            first, second = (
                panel.sites[row] for row in membership.argmax(0)[np.argwhere(apart)[0]]
            )
            return f"“{first}” and “{second}” share no year"
        if apart.sum() == len(apart) * (len(apart) - 1) // 2:
            return "no two sites share a year"
    return ""


def _site_obstacle(panel: Panel, design: Design, options: FitOptions) -> str:
    """A site's level and its own trend each use up a count, and each variance needs another."""
    counts = panel.seen.sum(axis=1)
    alone = design.membership @ design.membership.sum(axis=0) == 1
    spare = counts - 1 - alone * (options.growth == "separate")
    needed = alone * (options.process in OWN_VARIANCES) + int(options.observation in OWN_VARIANCES)
    short = [site for site, lacks in zip(panel.sites, spare < needed, strict=True) if lacks]
    if short:
        names = phrases.listing([f"“{site}”" for site in short], most=3)
        return f"there are too few counts at {names} for a site to have variances of its own"
    if options.observation != "none" and spare.max() < 2:
        return "no site has enough counts to tell counting error from real change"
    return ""
