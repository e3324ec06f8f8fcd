"""Works the window as a user does: by the names on screen, with mouse and key events."""

import re
import time
from unittest.mock import patch

from PySide6.QtCore import QEvent, QPoint, QSettings, Qt, QTimer
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLabel,
    QListWidget,
    QMenu,
    QMessageBox,
    QTabBar,
    QWidget,
)

from metapva_engine.project.project import NEW_PROJECT
from metapva_gui.plots.plot import Plot
from metapva_gui.widgets.notices import NoticeBar, NoticeList
from metapva_gui.widgets.summary import KeyFigureCard, SummaryView
from metapva_gui.widgets.table import TableView
from metapva_gui.window import MainWindow

LEFT = Qt.MouseButton.LeftButton
CONTROL = Qt.KeyboardModifier.ControlModifier
PATIENCE_SECONDS = 180


def pump():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    pump()
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        # Unlike QTest.qWait, this lets worker threads have the interpreter.
        time.sleep(0.003)
        pump()


def plain(label):
    if label.textFormat() == Qt.TextFormat.PlainText:
        return label.text()
    return QTextDocumentFragment.fromHtml(label.text()).toPlainText()


class Driver:
    def __init__(self, folder, **window_options):
        QApplication.setStyle("Fusion")
        settings = QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat)
        self.window = MainWindow(settings, folder / "recovery", **window_options)
        self.workspace = self.window.workspace
        self.window.resize(1366, 768)
        self.window.show()
        self.window.activateWindow()
        self.settle()

    @property
    def project(self):
        return self.workspace.project

    def close(self):
        if self.window.isVisible():
            self.workspace.document.reset(NEW_PROJECT)
            self.window.close()
        self.window.deleteLater()
        pump()

    def settle(self):
        wait_until(lambda: self.workspace.runner.is_idle)
        pump()

    def load(self, project, place=None):
        """Start from a ready project, for tests that are not about opening files."""
        self.workspace.document.reset(project)
        if place:
            self.window.go_to(place.lower())
        self.settle()

    def visible(self, kind):
        return [each for each in self.window.findChildren(kind) if each.isVisible()]

    def field(self, name):
        found = [each for each in self.visible(QWidget) if each.accessibleName() == name]
        assert len(found) == 1, f"{len(found)} visible fields are named {name!r}"
        return found[0]

    def button(self, text):
        (found,) = [
            each
            for each in self.visible(QAbstractButton)
            if text in (each.text(), each.accessibleName()) and each.isEnabled()
        ]
        return found

    def click(self, text, *, wait=True):
        button = self.button(text)
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
        if wait:
            self.settle()

    def click_item(self, view, index, *, at_left=False):
        view.scrollTo(index)
        box = view.visualRect(index)
        point = QPoint(box.left() + 10, box.center().y()) if at_left else box.center()
        QTest.mouseClick(view.viewport(), LEFT, pos=point)
        self.settle()

    def page(self, title):
        pages = self.window.findChild(QListWidget, "navigation")
        (item,) = pages.findItems(title, Qt.MatchFlag.MatchExactly)
        self.click_item(pages, pages.indexFromItem(item))

    def tab_titles(self):
        tabs = self.field("Results")
        return [tabs.tabText(index) for index in range(tabs.count())]

    def tab(self, title):
        """One that is not on show is chosen under “More analyses”."""
        if title in self.tab_titles():
            tabs: QTabBar = self.field("Results")
            box = tabs.tabRect(self.tab_titles().index(title))
            QTest.mouseClick(tabs, LEFT, pos=QPoint(box.left() + 12, box.center().y()))
        else:
            actions = self.button("More analyses").menu().actions()
            (action,) = [each for each in actions if each.text().endswith(f"\t{title}")]
            action.trigger()
        self.settle()

    def choose(self, name, text):
        box = self.field(name)
        row = box.findText(text)
        assert row >= 0, f"{name!r} does not offer {text!r}"
        QTest.mouseClick(box, LEFT)
        box.view().setCurrentIndex(box.model().index(row, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.settle()

    def type(self, name, text):
        field = self.field(name)
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, str(text))
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def edit_cell(self, view, row, column, text):
        index = view.model().index(row, column)
        self.click_item(view, index)
        QTest.keyClick(view, Qt.Key.Key_F2)
        editor = view.indexWidget(index)
        QTest.keyClick(editor, Qt.Key.Key_Delete)
        QTest.keyClicks(editor, str(text))
        QTest.keyClick(editor, Qt.Key.Key_Return)
        self.settle()

    def drag(self, widget, start, end, *, wait=True):
        QTest.mouseMove(widget, start)
        QTest.mousePress(widget, LEFT, pos=start)
        for step in (1, 2, 3, 4):
            # pyqtgraph drops moves that come within 10 ms of each other.
            time.sleep(0.015)
            QTest.mouseMove(widget, start + (end - start) * step / 4)
            pump()
        QTest.mouseRelease(widget, LEFT, pos=end)
        if wait:
            self.settle()

    def menu(self, text, *, within=None, wait=True):
        """Trigger the menu entry that starts with this text."""
        menus = (within or self.window.menuBar()).findChildren(QMenu)
        actions = [action for menu in menus for action in menu.actions()]
        next(each for each in actions if each.text().replace("&", "").startswith(text)).trigger()
        if wait:
            self.settle()

    def follow_link(self, text):
        if not any(text in each.links for each in self.visible(NoticeBar)):
            self.unfold_notices()
        self._click_link(text)

    def unfold_notices(self):
        for bar in self.visible(NoticeBar):
            for text in filter(re.compile(r"\d+ more (note|warning)").match, bar.links):
                self._click_link(text)

    def _click_link(self, text):
        bar = next(each for each in self.visible(NoticeBar) if text in each.links)
        bar.message.linkActivated.emit(str(list(bar.links).index(text)))
        self.settle()

    def picking(self, path):
        """A context in which the system's file dialog answers with this path."""
        answer = staticmethod(lambda *_: (str(path), ""))
        return patch.multiple(QFileDialog, getOpenFileName=answer, getSaveFileName=answer)

    def answer_next_question(self, button_name):
        """Click a button of the next message box. The list that is returned gets its text."""
        asked = []
        timer = QTimer(self.window, interval=5)

        def answer():
            if boxes := self.visible(QMessageBox):
                timer.stop()
                asked.append(boxes[0].text())
                QTest.mouseClick(boxes[0].button(QMessageBox.StandardButton[button_name]), LEFT)

        timer.timeout.connect(answer)
        timer.start()
        return asked

    def open_counts(self, path):
        with self.picking(path):
            self.menu("Open counts")

    def open_project(self, path):
        with self.picking(path):
            self.menu("Open project")

    def save_as(self, path):
        with self.picking(path):
            self.menu("Save as")

    def sentence(self):
        return " ".join(plain(view.sentence) for view in self.visible(SummaryView)).strip()

    def figures(self):
        """The key figures on screen, as {label: (value, uncertainty)}."""
        cards = self.visible(KeyFigureCard)
        return {plain(card.name): (card.value.text(), plain(card.uncertainty)) for card in cards}

    def notices(self):
        """The text of all notices, folded ones included."""
        listed = [notice for each in self.visible(NoticeList) for notice in each.notices]
        shown = [bar.notice for bar in self.visible(NoticeBar)]
        return "\n".join(dict.fromkeys(notice.text for notice in listed + shown))

    def text(self):
        return "\n".join(plain(label) for label in self.visible(QLabel))

    def plot(self, title_start):
        (found,) = [each for each in self.visible(Plot) if each.title.startswith(title_start)]
        return found

    def table(self, title_start=""):
        """The rows of a visible table, as shown."""
        views = self.visible(TableView)
        (rows,) = [each.rows for each in views if each.rows.table.title.startswith(title_start)]
        columns = range(rows.columnCount())
        return [[rows.index(r, c).data() for c in columns] for r in range(rows.rowCount())]

    def screenshot(self, path):
        pump()
        self.window.grab().save(str(path))
