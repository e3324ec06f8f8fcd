"""Making a model from files or from the counts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from metapva_engine.analyses.model.from_data import model_from_data, with_fitted_environment
from metapva_engine.model.editing import with_patches_of
from metapva_engine.model.model import Model
from metapva_engine.model.tables import Built, read_patches
from metapva_gui.pages.model.background import build
from metapva_gui.workspace import Workspace

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"


def build_from_data(workspace: Workspace) -> None:
    work = partial(model_from_data, workspace.project)
    build(workspace, "Building the model", "building of a model", work)


def take_from_fit(workspace: Workspace) -> None:
    work = partial(with_fitted_environment, workspace.project)
    build(workspace, "Fitting the counts", "use of the fit", work)


def import_patches(workspace: Workspace) -> None:
    if path := workspace.ask_file_to_open("Import patches", TABLE_FILES):
        before = workspace.project.model
        build(
            workspace, f"Reading {path.name}", "import of patches", lambda: _patches(path, before)
        )


def import_matrix(workspace: Workspace, read: Callable[[Model, Path], Built]) -> None:
    if path := workspace.ask_file_to_open("Import matrix", TABLE_FILES):
        model = workspace.project.require_model()
        build(workspace, f"Reading {path.name}", "import of a matrix", lambda: read(model, path))


def _patches(path: Path, before: Model | None) -> Built:
    built = read_patches(path)
    if before is None:
        return built
    return with_patches_of(before, built)
