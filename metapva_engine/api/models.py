"""Runs of a model of patches, for Python programs."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import simulation_of, start_notices, under_one_notices
from metapva_engine.analyses.model.ramas_notices import ramas_notices
from metapva_engine.analyses.sensitivity.patch_effects import patch_effects
from metapva_engine.arrays import Floats
from metapva_engine.findings import Column, Table
from metapva_engine.model.parallel import usual_threads
from metapva_engine.notices import Notice
from metapva_engine.progress import final_result
from metapva_engine.project.opening import open_model
from metapva_engine.project.project import Project, Randomness

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class SimulatedFutures:
    """`log_ratios` has ln(last total/first total) of each replicate, −∞ if it died out.

    `risk` and `median` have a value for each year from 0: the share of the replicates that have
    reached the project's threshold, and their median total. `mean` is from year 1. `unsupported`
    lists what a RAMAS file uses that is left out or untested.
    """

    log_ratios: Floats
    risk: Floats
    median: Floats
    notices: tuple[Notice, ...]
    # The share of the replicates whose total reached zero, or fell under one animal.
    extinct: float
    mean: Floats
    expected_minimum: float
    unsupported: tuple[str, ...]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each year."""
        rows = tuple(zip(range(len(self.risk)), self.risk, self.median, strict=True))
        columns = tuple(map(Column, ("year", "risk", "median")))
        return Table("", columns, rows).to_frame().set_index("year")

    def __repr__(self) -> str:
        count = phrases.counted(len(self.log_ratios), "replicate")
        return f"<SimulatedFutures: {count}, risk {self.risk[-1]:.3g}>"


@dataclass(frozen=True, eq=False, repr=False)
class PatchSensitivity:
    """The model's long-run `mu`, and each patch's elasticity and mean share of the total.

    The errors are those of Monte Carlo simulation.
    """

    mu: float
    mu_error: float
    converged: bool
    patches: tuple[str, ...]
    elasticity: Floats
    elasticity_error: Floats
    share: Floats
    notices: tuple[Notice, ...]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each patch."""
        values = self.elasticity, self.elasticity_error, self.share
        columns = tuple(map(Column, ("patch", "elasticity", "elasticity_error", "share")))
        rows = tuple(zip(self.patches, *values, strict=True))
        return Table("", columns, rows).to_frame().set_index("patch")

    def __repr__(self) -> str:
        count = phrases.counted(len(self.patches), "patch", "patches")
        return f"<PatchSensitivity: {count}, μ = {self.mu:.4g}>"


def simulate(
    model: Project | str | Path,
    *,
    horizon: int | None = None,
    replicates: int | None = None,
    seed: int | None = None,
) -> SimulatedFutures:
    """Run the model of a project, a project file, a RAMAS file or a table of patches.

    What is not given is the project's, as with `metapva-cli simulate`.
    """
    project, notices = _project(model, seed)
    if horizon is not None:
        project = project.updated(replace(project.risk, horizon=horizon))
    if replicates is not None:
        project = project.updated(replace(project.run, replicates=replicates))
    simulation = simulation_of(project, project.require_model(), by_patch=False)
    tally = final_result(simulation.tallies(usual_threads()))
    risk, (median,) = tally.fallen_by_year() / tally.replicates, tally.quantiles(np.array([0.5]))
    unsupported = simulation.model.ramas.unsupported if simulation.model.ramas else ()
    notices += (*start_notices(simulation), *under_one_notices(tally), *map(Notice, unsupported))
    return SimulatedFutures(
        *(tally.log_ratios, risk, median, notices),
        extinct=float(tally.gone.mean()),
        mean=tally.means[1:],
        expected_minimum=float(tally.lowest.mean()),
        unsupported=unsupported,
    )


def patch_sensitivity(model: Project | str | Path, *, seed: int | None = None) -> PatchSensitivity:
    """How much each patch's growth moves λ, as `metapva-cli sensitivity` finds it."""
    project, notices = _project(model, seed)
    effects = final_result(patch_effects(project, beside_run=False))
    return PatchSensitivity(
        mu=math.log(effects.rate),
        mu_error=effects.rate_error / effects.rate,
        converged=effects.run.forgets_start and effects.run.is_sharp,
        patches=effects.model.patches.names,
        elasticity=effects.elasticity.values,
        elasticity_error=effects.elasticity.errors,
        share=effects.run.averages.share.mean(axis=1),
        notices=(*notices, *ramas_notices(effects.model), *effects.notices),
    )


def _project(model: Project | str | Path, seed: int | None) -> tuple[Project, tuple[Notice, ...]]:
    project, notices = (model, ()) if isinstance(model, Project) else open_model(Path(model))
    return project if seed is None else project.updated(Randomness(seed=seed)), notices
