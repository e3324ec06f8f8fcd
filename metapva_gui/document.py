"""The open project, with its undo history and its file."""

import time
from itertools import accumulate
from pathlib import Path
from typing import cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from metapva_engine.arrays import bytes_left_behind
from metapva_engine.project.project import NEW_PROJECT, Project

MERGE_SECONDS = 0.8
UNDO_STEPS = 200
# Each edit of the largest tables keeps a copy of 50 MB.
UNDO_BYTES = 2**30


class Document(QObject):
    """`changed` fires for any new project value; `replaced` first, when another is opened."""

    changed = Signal()
    replaced = Signal()
    saved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.history.setUndoLimit(UNDO_STEPS)
        self.project = NEW_PROJECT
        self.path: Path | None = None
        # Counts the projects opened, so that a late result can tell if it still applies.
        self.opening = 0
        self._safe: Project | None = self.project

    @property
    def is_modified(self) -> bool:
        return self.project != self._safe

    @property
    def name(self) -> str:
        return self.path.stem if self.path else self.project.about.title or "Untitled"

    def edit(self, label: str, change: object, *, merge: bool = False) -> None:
        """Apply a change (see `Project.updated`) as one undo step.

        With `merge`, quick repeats under one label, as from a drag, become a single step.
        """
        project = self.project.updated(change)
        if project != self.project:
            self.history.push(_Edit(self, label, project, merge))
            self._forget_old_edits()

    def reset(self, project: Project, path: Path | None = None, *, unsaved: bool = False) -> None:
        self.history.clear()
        self.opening += 1
        self.project, self.path = project, path
        self._safe = None if unsaved else project
        self.replaced.emit()
        self.changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        self._safe, self.path = project, path
        self.saved.emit()

    def _forget_old_edits(self) -> None:
        """The latest edit can always be undone."""
        edits = [cast(_Edit, self.history.command(n)) for n in range(self.history.count())][::-1]
        for older, held in zip(edits[1:], accumulate(each.size for each in edits), strict=False):
            if held > UNDO_BYTES:
                older.forget()

    def _show(self, project: Project) -> None:
        self.project = project
        self.changed.emit()


class _Edit(QUndoCommand):
    def __init__(self, document: Document, label: str, after: Project, merge: bool) -> None:
        super().__init__(label.replace("&", "&&"))
        self._document, self._merge = document, merge
        self._before, self._after = document.project, after
        self._time = time.monotonic()
        self.size = bytes_left_behind(document.project, after)

    def forget(self) -> None:
        # Qt drops an obsolete command without undoing it.
        self.setObsolete(True)
        self.setText("(too far back)")
        self._before = self._after = Project()

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)

    def id(self) -> int:
        return 1 if self._merge else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.text() != self.text():
            return False
        if other._time - self._time > MERGE_SECONDS:
            return False
        self._after, self._time = other._after, other._time
        return True
