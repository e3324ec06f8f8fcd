"""The list of suspect counts, under the grid."""

from operator import attrgetter

from metapva_engine.analyses.overview import DataOverview
from metapva_gui.widgets.table import TableCard
from metapva_gui.workspace import Workspace

HEIGHT = 170


class SuspectsCard(TableCard[DataOverview]):
    """It leaves the room to the grid while no count looks suspect."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, attrgetter("suspects"))
        self.setMaximumHeight(HEIGHT)

    def show_result(self, result: DataOverview) -> None:
        super().show_result(result)
        self.setVisible(bool(result.suspects.rows))
