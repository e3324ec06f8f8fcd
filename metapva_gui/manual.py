"""The manual, read offline from the bundled Markdown."""

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QTextBrowser, QVBoxLayout, QWidget

from metapva_gui.bundled import MANUAL

CONTENTS = "index"


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("MetaPVA manual")
        self.resize(860, 640)
        self._browser = QTextBrowser()
        self._browser.document().setDocumentMargin(20)
        back, contents = QPushButton("Back"), QPushButton("Contents")
        back.clicked.connect(self._browser.backward)
        contents.clicked.connect(lambda: self.show_topic(CONTENTS))
        buttons = QHBoxLayout()
        buttons.addWidget(back)
        buttons.addWidget(contents)
        buttons.addStretch()
        layout = QVBoxLayout(self)
        layout.addLayout(buttons)
        layout.addWidget(self._browser)

    def show_topic(self, topic: str) -> None:
        self._browser.setSource(QUrl.fromLocalFile(MANUAL / f"{topic.lower()}.md"))
        self.show()
        self.raise_()
