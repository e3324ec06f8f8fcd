"""Making a model from files or from the counts."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from metapva_engine.analyses.model.from_data import model_from_data, with_fitted_environment
from metapva_engine.analyses.model.life_cycle import shown_matrix
from metapva_engine.importing import Sheet, parse_sheet, read_sheet
from metapva_engine.model.by_year import with_table_by_year
from metapva_engine.model.editing import with_patches_of
from metapva_engine.model.model import Model
from metapva_engine.model.stages import editing
from metapva_engine.model.stages.life_cycle import Rates
from metapva_engine.model.stages.reading import as_life_cycle, read_matrices
from metapva_engine.model.tables import Built, read_patches
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_gui.importing.choices import TABLE_FILES
from metapva_gui.pages.model.background import build
from metapva_gui.workspace import Workspace

MATRIX_TIP = (
    "Stage names in the first row and column, with a column for each stage moved from. Several "
    "matrices, one beneath another, are taken as different years."
)

# Takes the project, some cells, and what messages call those.
Use = Callable[[Project, Sheet, str], Built]


def build_from_data(workspace: Workspace) -> None:
    _from_counts(workspace, "Building the model", "building of a model", model_from_data)


def take_from_fit(workspace: Workspace) -> None:
    _from_counts(workspace, "Fitting the counts", "use of the fit", with_fitted_environment)


def _from_counts(
    workspace: Workspace, doing: str, undo_label: str, make: Callable[[Project], Built]
) -> None:
    """If it is refused and the user takes one of the remedies, the work goes on by itself."""
    project, refusals = workspace.project, list[InputError]()

    def work() -> Built:
        try:
            return make(project)
        except InputError as error:
            refusals.append(error)
            raise

    def go_on() -> None:
        ways = (remedy.settings for remedy in refusals[0].remedies)
        others = (each for each in ways if not isinstance(each, Model | None))
        if any(workspace.project == project.updated(each) for each in others):
            _from_counts(workspace, doing, undo_label, make)

    def ended() -> None:
        if refusals and refusals[0].remedies:
            workspace.announced.emit(refusals[0].as_notice("warning"))
            workspace.document.changed.connect(go_on, Qt.ConnectionType.SingleShotConnection)

    build(workspace, doing, undo_label, work, ended)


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


def paste_cells(workspace: Workspace, noun: str, use: Use) -> None:
    text, project = QApplication.clipboard().text(), workspace.project

    def work() -> Built:
        if not text.strip():
            raise InputError("There is nothing to paste. Copy the cells in your spreadsheet first.")
        return use(project, parse_sheet(text), "the pasted cells")

    build(workspace, "Pasting", f"pasting of the {noun}", work)


def import_cells(workspace: Workspace, noun: str, use: Use) -> None:
    if path := workspace.ask_file_to_open(f"Import {noun}", TABLE_FILES):
        project, source = workspace.project, f"“{path.name}”"
        build(
            workspace,
            f"Reading {path.name}",
            f"import of the {noun}",
            lambda: use(project, read_sheet(path), source),
        )


def as_life_cycle_of(project: Project, sheet: Sheet, source: str) -> Built:
    matrices, before = read_matrices(sheet, source), project.model and project.model.life_cycle
    is_known = before and before.names == matrices.stages and not before.births_guessed
    cycle = as_life_cycle(matrices, before.births if before and is_known else None)
    return editing.with_life_cycle(project.model, cycle).with_notices(*matrices.notices)


def as_more_rates(project: Project, sheet: Sheet, source: str) -> Built:
    model, matrices = project.require_model(), read_matrices(sheet, source)
    pairs = zip(matrices.titles, editing.in_order(model, matrices), strict=True)
    rates = [Rates(name=title, mean=mean, sd=0 * mean) for title, mean in pairs]
    return Built(editing.add_rates(model, rates), matrices.notices)


def as_sds(project: Project, sheet: Sheet, source: str) -> Built:
    model, matrices = project.require_model(), read_matrices(sheet, source)
    if len(matrices.titles) > 1:
        raise InputError(f"There are {len(matrices.titles)} matrices in {source}. Give one of SDs.")
    (sd,) = editing.in_order(model, matrices)
    return Built(editing.change_rates(model, shown_matrix(project), sd=sd), matrices.notices)


def as_table_by_year(project: Project, sheet: Sheet, source: str) -> Built:
    return with_table_by_year(project.require_model(), sheet, source)


def _patches(path: Path, before: Model | None) -> Built:
    built = read_patches(path)
    if before is None:
        return built
    return with_patches_of(before, built)
