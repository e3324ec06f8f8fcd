"""Changes to the model that take too long for the GUI thread."""

from collections.abc import Callable

from metapva_engine.model.model import Model
from metapva_engine.model.tables import Built
from metapva_engine.notices import InputError, Notice
from metapva_gui.jobs import Job
from metapva_gui.widgets.one_notice import as_one
from metapva_gui.workspace import Workspace

Change = Callable[[Model], Model]

# Copying and checking a matrix between more patches than this would hold up the window.
MOST_AT_ONCE = 600
EDITING = "Changing the model"


def build(
    workspace: Workspace,
    doing: str,
    undo_label: str,
    work: Callable[[], Built],
    ended: Callable[[], object] = lambda: None,
) -> None:
    """Adopt the model that `work` makes, unless the user has moved on in the meantime."""
    document = workspace.document
    opening, before = document.opening, document.project.model

    def adopt(built: Built) -> None:
        if document.opening != opening:
            return
        if document.project.model == before:
            document.edit(undo_label, built.model)
            workspace.announced.emit(as_one(built.notices))
        else:
            text = f"The model changed during the {undo_label}, so that was dropped. Try again."
            workspace.announced.emit(Notice(text))
        ended()

    def fail(error: Exception) -> None:
        workspace.report_failure(error)
        ended()

    job = Job(label=doing, work=work, on_result=adopt, on_error=fail, on_stop=ended)
    workspace.runner.submit(build, job)


def is_large(model: Model) -> bool:
    return len(model.patches) > MOST_AT_ONCE


def edit_later(
    workspace: Workspace, undo_label: str, change: Change, ended: Callable[[], object]
) -> None:
    """One at a time, since an edit picks its patches from the model that is on screen."""
    if any(job.label == EDITING for job in workspace.runner.active_jobs):
        raise InputError("The last change is still being made. Try again in a moment.")
    model = workspace.project.require_model()
    build(workspace, EDITING, undo_label, lambda: Built(change(model)), ended)
