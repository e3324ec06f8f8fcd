"""Making a model from files or from the counts, and saving its parts, off the GUI thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from metapva_engine.model.editing import with_patches_of
from metapva_engine.model.model import Model
from metapva_engine.model.tables import Built, read_patches
from metapva_engine.notices import Notice
from metapva_engine.project.model.from_data import model_from_data, with_fitted_environment
from metapva_gui.jobs import Job
from metapva_gui.workspace import Workspace

MOST_SAID = 3
TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"


def _build(workspace: Workspace, doing: str, undo_label: str, work: Callable[[], Built]) -> None:
    """Adopt the model that `work` makes, unless the user has moved on in the meantime."""
    document = workspace.document
    opening, before = document.opening, document.project.model

    def adopt(built: Built) -> None:
        if document.opening != opening:
            return
        if document.project.model != before:
            text = f"The model changed during the {undo_label}, so that was dropped. Try again."
            workspace.announced.emit(Notice(text))
            return
        document.edit(undo_label, built.model)
        workspace.announced.emit(_as_one(built.notices))

    job = Job(label=doing, work=work, on_result=adopt, on_error=workspace.report_failure)
    workspace.runner.submit(_build, job)


def build_from_data(workspace: Workspace) -> None:
    work = partial(model_from_data, workspace.project)
    _build(workspace, "Building the model", "building of a model", work)


def take_from_fit(workspace: Workspace) -> None:
    work = partial(with_fitted_environment, workspace.project)
    _build(workspace, "Fitting the counts", "use of the fit", work)


def import_patches(workspace: Workspace) -> None:
    if path := workspace.ask_file_to_open("Import patches", TABLE_FILES):
        before = workspace.project.model
        _build(
            workspace, f"Reading {path.name}", "import of patches", lambda: _patches(path, before)
        )


def import_matrix(workspace: Workspace, read: Callable[[Model, Path], Built]) -> None:
    if path := workspace.ask_file_to_open("Import matrix", TABLE_FILES):
        model = workspace.project.require_model()
        _build(workspace, f"Reading {path.name}", "import of a matrix", lambda: read(model, path))


def _patches(path: Path, before: Model | None) -> Built:
    built = read_patches(path)
    if before is None:
        return built
    return with_patches_of(before, built)


def _as_one(notices: tuple[Notice, ...]) -> Notice | None:
    """The bar above the pages holds one notice at a time."""
    if not notices:
        return None
    ordered = sorted(notices, key=lambda notice: notice.severity == "note")
    said, folded = ordered[:MOST_SAID], ordered[MOST_SAID:]
    details = [line for notice in said for line in notice.details]
    details += [line for notice in folded for line in (notice.text, *notice.details)]
    text = " ".join(notice.text for notice in said) + " The details say more." * bool(folded)
    remedies = tuple(remedy for notice in ordered for remedy in notice.remedies)
    return Notice(text, ordered[0].severity, tuple(details), remedies)
