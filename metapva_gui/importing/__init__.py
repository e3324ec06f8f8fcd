"""Bringing a file of counts into a new project."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from metapva_engine.project.opening import open_file
from metapva_engine.project.project import Project
from metapva_gui.jobs import Job
from metapva_gui.workspace import Workspace

COUNT_FILES = "Tables of counts (*.csv);;All files (*)"


def import_counts(workspace: Workspace, path: Path, adopt: Callable[[Project], None]) -> None:
    job = Job(
        label=f"Reading {path.name}",
        work=partial(open_file, path),
        on_result=adopt,
        on_error=workspace.report_failure,
    )
    workspace.runner.submit("open", job)
