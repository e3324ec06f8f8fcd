"""A project from any file that a user may open."""

from pathlib import Path

from metapva_engine.data.reading import Imported, read_counts
from metapva_engine.project.project import About, Project
from metapva_engine.project.storage import SUFFIX, load_project


def is_project_file(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def open_file(path: Path) -> Project:
    """A saved project, or a new one from a table of counts."""
    return load_project(path) if is_project_file(path) else new_project(read_counts(path))


def new_project(imported: Imported) -> Project:
    about = About(title=Path(imported.source.path).stem)
    return Project(about=about, source=imported.source, counts=imported.table)
