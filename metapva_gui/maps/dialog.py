"""The dialog for a GIS file: the choices, a map of what they give, and where it lands."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from metapva_engine.analyses.maps.choices import LayerChoices, Use
from metapva_engine.analyses.maps.proposal import MapFile, Proposal, propose
from metapva_engine.findings import Table
from metapva_gui.failures import failure_notice
from metapva_gui.jobs import Job
from metapva_gui.maps.choices import LayerForm
from metapva_gui.maps.preview import LocatorMap, ProposalMap
from metapva_gui.widgets.basics import button, filled, frame, label
from metapva_gui.widgets.notices import NoticeList
from metapva_gui.widgets.one_notice import as_one
from metapva_gui.widgets.table import TableView
from metapva_gui.workspace import Workspace

SIZE = QSize(1300, 680)
SIDE_WIDTH, LOCATOR_HEIGHT = 350, 215
NOTICES_AT_FIRST = 3
VERBS: dict[Use | None, str] = {
    "backdrop": "Add to the map",
    "place": "Place the sites",
    "table": "Place the sites",
    "group": "Group the sites",
}


class LayerDialog(QDialog):
    """`read` gives the file with one of its parts. It runs on a worker."""

    def __init__(
        self, workspace: Workspace, title: str, read: Callable[[int], MapFile], use: Use | None
    ) -> None:
        super().__init__(workspace.window)
        self._workspace, self._read = workspace, read
        self._file: tuple[int, MapFile] | None = None
        self._proposal: Proposal | None = None
        self._is_busy = False
        theme = workspace.appearance.theme
        self._form = LayerForm(workspace, LayerChoices(use=use))
        self._map, self._locator = ProposalMap(theme), LocatorMap(theme)
        self._headline = label("Reading…", "sentence")
        self._notices = NoticeList(workspace, NOTICES_AT_FIRST)
        self._table = TableView()
        self._accept = button("Add to the map", self.accept, "primary")
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._lay_out()
        self.resize(SIZE.boundedTo(workspace.window.size() - QSize(30, 50)))
        self._form.changed.connect(self._ask)
        self.open()
        self._ask()

    def accept(self) -> None:
        proposal, workspace = self._proposal, self._workspace
        if proposal is None or not self._accept.isEnabled():
            return
        super().accept()
        workspace.document.edit("use of a map", proposal.applied(workspace.project))
        if proposal.outcome.place:
            workspace.place_requested.emit(proposal.outcome.place)
        workspace.announced.emit(as_one(proposal.outcome.notices))

    def done(self, result: int) -> None:
        self._workspace.runner.cancel(self)
        self._form.projection.stop()
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter ends typing in a field, and must not also accept before the preview is seen.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        self._locator.setFixedSize(self._form.width(), LOCATOR_HEIGHT)
        self._locator.hide()
        self._table.hide()
        card, side = frame("card"), QWidget()
        filled(QVBoxLayout(card), self._map, margin=3)
        left = filled(QVBoxLayout(), self._form)
        left.addStretch()
        left.addWidget(self._locator)
        side.setFixedWidth(SIDE_WIDTH)
        column = filled(QVBoxLayout(side), self._headline, self._notices)
        column.addWidget(self._table, 100)
        column.addStretch(1)
        column.addLayout(filled(QHBoxLayout(), button("Cancel", self.reject), self._accept))
        filled(QHBoxLayout(self), left, card, side, margin=12).setStretch(1, 1)

    def _ask(self) -> None:
        """One job at a time, each of which is shown, or a steady drag would never see a result."""
        self._accept.setEnabled(False)
        if self._is_busy:
            return
        project, choices, known, read = (
            self._workspace.project,
            self._form.choices,
            self._file,
            self._read,
        )

        def work() -> tuple[MapFile, Proposal]:
            file = known[1] if known and known[0] == choices.part else read(choices.part)
            return file, propose(project, file.source, choices)

        self._is_busy = True
        job = Job(
            label="Reading the map",
            work=work,
            on_result=lambda found: self._show(choices, *found),
            on_error=self._fail,
            on_stop=self.reject,
        )
        self._workspace.runner.submit(self, job)

    def _show(self, asked: LayerChoices, file: MapFile, proposal: Proposal) -> None:
        self._file, self._proposal, self._is_busy = (asked.part, file), proposal, False
        outcome = proposal.outcome
        self._headline.setText(outcome.sentence)
        self._notices.show_notices(
            [*filter(None, [outcome.problem]), *proposal.doubts, *outcome.notices]
        )
        self._map.show_result(proposal)
        self._locator.setVisible(bool(proposal.landing))
        if proposal.landing:
            self._locator.show_result(proposal)
        self._table.setVisible(outcome.table is not None)
        self._table.show_table(outcome.table or Table("", (), ()))
        if asked != self._form.choices:
            self._ask()
            return
        self._form.show_proposal(file, proposal)
        self._accept.setText(VERBS.get(outcome.choices.use, "Make the model"))
        self._accept.setEnabled(outcome.problem is None)

    def _fail(self, error: Exception) -> None:
        self._is_busy = False
        if self._file is None:
            self.reject()
            self._workspace.report_failure(error)
        else:
            self._headline.clear()
            self._notices.show_notices([failure_notice(error)])
