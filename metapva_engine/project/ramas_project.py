"""A new project from a RAMAS Metapop file, set to run as the file says."""

from dataclasses import replace
from pathlib import Path

from metapva_engine.model.ramas.reader import read_ramas
from metapva_engine.model.run_options import RunOptions
from metapva_engine.notices import Notice
from metapva_engine.project.project import NEW_PROJECT, About, Project

# More than RAMAS's usual 1,000, so that a gap between the two is mostly RAMAS's own noise.
REPLICATE_LIMITS = (5000, 10_000)
# A threshold must be above 0, and no whole number lies between 0 and this.
NONE_LEFT = 0.5


def ramas_project(path: Path) -> tuple[Project, tuple[Notice, ...]]:
    read = read_ramas(path)
    fewest, most = REPLICATE_LIMITS
    project = replace(
        NEW_PROJECT,
        about=About(title=read.title),
        risk=replace(
            NEW_PROJECT.risk,
            kind="count",
            threshold=max(read.threshold, NONE_LEFT),
            horizon=read.horizon,
        ),
        run=RunOptions(replicates=min(max(read.replicates, fewest), most)),
        model=read.model,
    )
    return project, read.notices
