"""What the editor's tabs share besides the model: the selected patches."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from metapva_engine.arrays import Flags
from metapva_gui.workspace import Workspace


class Selection(QObject):
    """It is no part of the project, so it is neither saved nor undone."""

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._names: tuple[str, ...] = ()
        self._flags: Flags = np.zeros(0, dtype=bool)
        workspace.document.replaced.connect(self._forget)
        workspace.document.changed.connect(self._follow_patches)

    @classmethod
    def of(cls, workspace: Workspace) -> "Selection":
        return workspace.findChild(cls) or cls(workspace)

    @property
    def flags(self) -> Flags:
        self._follow_patches()
        return self._flags

    def choose(self, flags: Flags) -> None:
        if not np.array_equal(flags, self.flags):
            self._flags = flags
            self.changed.emit()

    def _follow_patches(self) -> None:
        """When patches come or go, those that were selected are found again by name."""
        model = self._workspace.project.model
        names = model.patches.names if model else ()
        if len(names) != len(self._names):
            chosen = {self._names[index] for index in np.flatnonzero(self._flags)}
            self._flags = np.array([name in chosen for name in names], dtype=bool)
        self._names = names

    def _forget(self) -> None:
        self._names, self._flags = (), np.zeros(0, dtype=bool)
