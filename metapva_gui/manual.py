"""The manual, read offline from the bundled Markdown."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QShortcut, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QTextEdit,
    QVBoxLayout,
    QWidget,
)

from metapva_gui.bundled import MANUAL
from metapva_gui.glossary import GLOSSARY
from metapva_gui.manual_search import Passage, excerpt, search
from metapva_gui.widgets.basics import GAP, button, filled

CONTENTS = "index"
WIDTH, HEIGHT, PICTURE_WIDTH = 920, 640, 830
RESULTS_WIDTH, MOST_HITS = 280, 40
ROOM_ABOVE_HEADING, PICTURE_MARGINS = 16, 70


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("MetaPVA manual")
        self.resize(WIDTH, HEIGHT)
        self._browser, self._found = _Browser(), QListWidget()
        self._hits: list[Passage] = []
        self._query = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self._query.setAccessibleName("Search the manual")
        self._query.textChanged.connect(self._search)
        self._query.returnPressed.connect(self._open_first)
        self._found.setAccessibleName("Search results")
        self._found.setWordWrap(True)
        self._found.setFixedWidth(RESULTS_WIDTH)
        self._found.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._found.setObjectName("searchResults")
        self._found.currentRowChanged.connect(self._open_hit)
        self._found.hide()
        buttons = (
            button("Back", self._browser.backward),
            button("Contents", lambda: self.show_topic(CONTENTS)),
            button("Glossary", lambda: self.show_topic(GLOSSARY)),
        )
        for each in buttons:
            # Or Return in the search box would press the first.
            each.setAutoDefault(False)
        body = filled(QHBoxLayout(), self._found, self._browser)
        filled(QVBoxLayout(self), filled(QHBoxLayout(), *buttons, self._query), body, margin=GAP)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._query.setFocus)

    def show_topic(self, topic: str) -> None:
        """A page's name, with a heading after any “#”."""
        name, _, heading = topic.partition("#")
        self._query.clear()
        self.show()
        self.raise_()
        self.activateWindow()
        self._query.setFocus()
        self._browser.open(name.lower(), heading)

    def _search(self, query: str) -> None:
        self._found.clear()
        self._hits = search(query)[:MOST_HITS]
        for hit in self._hits:
            place = " › ".join(dict.fromkeys((hit.page_title, hit.heading)))
            self._found.addItem(f"{place}\n{excerpt(hit, query)}")
        if not self._hits:
            self._found.addItem("Nothing has all of those words. Try fewer.")
            self._found.item(0).setFlags(Qt.ItemFlag.NoItemFlags)
        self._found.setVisible(bool(query.strip()))

    def _open_first(self) -> None:
        self._found.setCurrentRow(0)

    def _open_hit(self, row: int) -> None:
        if 0 <= row < len(self._hits):
            self._browser.open(self._hits[row].topic, self._hits[row].heading)


class _Browser(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setSearchPaths([str(MANUAL)])
        self.document().setDocumentMargin(20)
        self.sourceChanged.connect(self._loosen)

    def open(self, topic: str, heading: str) -> None:
        """The heading is scrolled to the top and marked, since the last ones cannot reach it."""
        self.setSource(QUrl.fromLocalFile(MANUAL / f"{topic}.md"))
        self.setExtraSelections([])
        block = self.document().begin().next()
        while block.isValid() and not (
            block.blockFormat().headingLevel() and block.text() == heading
        ):
            block = block.next()
        top = 0.0
        if block.isValid():
            mark: Any = QTextEdit.ExtraSelection()
            mark.cursor = QTextCursor(block)
            mark.cursor.movePosition(
                QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor
            )
            mark.format.setBackground(self.palette().highlight())
            mark.format.setForeground(self.palette().highlightedText())
            self.setExtraSelections([mark])
            layout = self.document().documentLayout()
            # Asking for the size lays the whole page out, which the scroll bar needs.
            layout.documentSize()
            top = layout.blockBoundingRect(block).top() - GAP
        self.verticalScrollBar().setValue(round(top))

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(str(MANUAL / "images" / QUrl(name).fileName()))
        ratio, smooth = self.devicePixelRatio(), Qt.TransformationMode.SmoothTransformation
        picture = picture.scaledToWidth(
            round(min(PICTURE_WIDTH, self.width() - PICTURE_MARGINS) * ratio), smooth
        )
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
