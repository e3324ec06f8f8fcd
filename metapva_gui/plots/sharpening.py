"""A map that stays put while its results improve."""

from typing import TypeVar

from metapva_engine.model.model import Model
from metapva_gui.plots.landscape import LandscapePlot

R = TypeVar("R")


class SharpeningMap(LandscapePlot[R]):
    """Keeps the zoom, and a drag in progress, while better results come for the same model."""

    def show_result(self, result: R) -> None:
        earlier: Model | None = self.model
        seen, gesture, was_whole = self.view.viewRect(), self.gesture, self._is_whole()
        super().show_result(result)
        if earlier is not None and earlier == self.model:
            self.gesture = gesture
            if not was_whole:
                self.view.setRange(seen, padding=0)

    def _is_whole(self) -> bool:
        placing = self.patch_item.placing
        return placing is None or self.view.viewRect().contains(placing.bounds())
