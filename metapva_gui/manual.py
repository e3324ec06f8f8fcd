"""The manual, read offline from the bundled Markdown."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QTextBrowser, QVBoxLayout, QWidget

from metapva_gui.bundled import MANUAL
from metapva_gui.widgets.basics import GAP, button, filled

CONTENTS = "index"
WIDTH, HEIGHT, PICTURE_WIDTH = 920, 640, 830
ROOM_ABOVE_HEADING = 16


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("MetaPVA manual")
        self.resize(WIDTH, HEIGHT)
        self._browser = _Browser()
        back = button("Back", self._browser.backward)
        buttons = filled(QHBoxLayout(), back, button("Contents", lambda: self.show_topic(CONTENTS)))
        buttons.addStretch()
        filled(QVBoxLayout(self), buttons, self._browser, margin=GAP)

    def show_topic(self, topic: str) -> None:
        self._browser.setSource(QUrl.fromLocalFile(MANUAL / f"{topic.lower()}.md"))
        self.show()
        self.raise_()


class _Browser(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setSearchPaths([str(MANUAL)])
        self.document().setDocumentMargin(20)
        self.sourceChanged.connect(self._loosen)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(str(MANUAL / "images" / QUrl(name).fileName()))
        ratio, smooth = self.devicePixelRatio(), Qt.TransformationMode.SmoothTransformation
        picture = picture.scaledToWidth(round(PICTURE_WIDTH * ratio), smooth)
        picture.setDevicePixelRatio(ratio)
        return picture

    def _loosen(self) -> None:
        """Qt sets Markdown with no room around headings or in tables."""
        block = self.document().begin().next()
        while block.isValid():
            if (look := block.blockFormat()).headingLevel():
                look.setTopMargin(ROOM_ABOVE_HEADING)
                QTextCursor(block).setBlockFormat(look)
            block = block.next()
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setCellPadding(4)
                style.setBottomMargin(GAP)
                table.setFormat(style)
