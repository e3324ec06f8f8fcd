"""The arguments of every command that takes a MODEL."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from metapva_engine.model.tables import Built, with_dispersal_matrix
from metapva_engine.notices import Notice, require_range
from metapva_engine.project.opening import open_model
from metapva_engine.project.project import LARGEST_SEED, Project, Randomness


def add_model_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL", help="a project, a RAMAS file or a patch table")
    add("--correlation", type=float, metavar="R", help="between all pairs of patches; default 0")
    add("--dispersal-matrix", type=Path, metavar="FILE", help="a row for each patch of origin")
    add("--seed", type=int, help="fixes the random numbers; default the project's, or 1")


def read_model_project(arguments: Namespace) -> tuple[Project, tuple[Notice, ...]]:
    """A project that is sure to have a model. The flags override what a project file says."""
    project, notices = open_model(arguments.model)
    model = project.require_model()
    if arguments.correlation is not None:
        require_range("--correlation", arguments.correlation, -1, 1)
        uniform = replace(model.environment, kind="uniform", correlation=arguments.correlation)
        model = replace(model, environment=uniform)
    built = Built(model)
    if arguments.dispersal_matrix is not None:
        built = with_dispersal_matrix(model, arguments.dispersal_matrix)
    if arguments.seed is not None:
        require_range("--seed", arguments.seed, 0, LARGEST_SEED)
        project = project.updated(Randomness(seed=arguments.seed))
    return project.updated(built.model), (*notices, *built.notices)
