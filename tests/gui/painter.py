"""Works the Model page's map with the mouse, by positions on the map."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from metapva_gui.pages.model.canvas import Canvas
from tests.gui.driver import LEFT, pump


class Painter:
    def __init__(self, app):
        self.app = app

    @property
    def canvas(self):
        (found,) = self.app.visible(Canvas)
        return found

    @property
    def patches(self):
        return self.app.project.model.patches

    def pixel(self, place):
        """A place is (x, y) on the map, or the index of a patch."""
        canvas = self.canvas
        layout = canvas.patch_item.placing
        x, y = place if isinstance(place, tuple) else (layout.x[place], layout.y[place])
        if isinstance(place, tuple) and layout.chart:
            x, y = map(float, layout.chart.to_map(x, y))
        return canvas.mapFromScene(canvas.view.mapViewToScene(QPointF(x, y)))

    def press(self, *places):
        pixels, viewport = [self.pixel(place) for place in places], self.canvas.viewport()
        QTest.mousePress(viewport, LEFT, pos=pixels[0])
        for pixel in pixels[1:]:
            QTest.mouseMove(viewport, pixel)
            pump()

    def release(self, place):
        QTest.mouseRelease(self.canvas.viewport(), LEFT, pos=self.pixel(place))
        self.app.settle()

    def stroke(self, *places):
        self.press(*places)
        self.release(places[-1])

    def key(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.keyClick(self.canvas, key, modifier)
        self.app.settle()

    def colour(self, place):
        return self.canvas.grab().toImage().pixelColor(self.pixel(place)).name()
