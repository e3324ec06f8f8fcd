"""The base of the editor's cards."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from metapva_engine.model.model import Model
from metapva_engine.notices import InputError
from metapva_gui.pages.model.start import StartView
from metapva_gui.widgets.basics import label
from metapva_gui.widgets.card import Card
from metapva_gui.workspace import Workspace

R = TypeVar("R")
Change = Callable[[Model], Model]


class ModelCard(Card[R]):
    """Shows `body` while there is a model, and the ways to start one while there is none.

    It follows the project directly, so an edit shows without waiting for a worker. Subclasses
    put `message` in their layout.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.body = QWidget()
        self.message = label(role="muted")
        self.model: Model | None = None
        self._start = StartView(workspace)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._start)
        self._stack.addWidget(self.body)
        workspace.document.changed.connect(self.follow_project)
        workspace.document.replaced.connect(self._forget)

    def show_model(self, model: Model, before: Model | None) -> None:
        raise NotImplementedError

    def follow_project(self) -> None:
        before, model = self.model, self.workspace.project.model
        if model is None or (self.isVisible() and model is not before):
            self.model = model
            self._stack.setCurrentWidget(self.body if model else self._start)
            if model:
                self.show_model(model, before)

    def commit(self, undo_label: str, change: Change) -> bool:
        """Make an edit as one undo step, or say why it cannot be made."""
        try:
            self.workspace.document.edit(undo_label, change(self.workspace.project.require_model()))
        except InputError as error:
            self.say(str(error), problem=True)
            return False
        return True

    def say(self, text: str, *, problem: bool = False) -> None:
        self.message.setText(text)
        self.message.setProperty("role", "problem" if problem else "muted")
        self.message.style().polish(self.message)

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_project()

    def _forget(self) -> None:
        self.model = None
