"""Working the window with no mouse."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QPushButton, QTableView

from metapva_engine import SeriesOptions
from metapva_gui.widgets.notices import NoticeBar
from tests.gui.driver import CONTROL

Key = Qt.Key


def press(key, modifier=Qt.KeyboardModifier.NoModifier):
    QTest.keyClick(QApplication.focusWidget(), key, modifier)


def one_round_of_tabbing(app):
    first, stops = app.field("Pages"), []
    first.setFocus()
    for _ in range(100):
        press(Key.Key_Tab)
        if first.hasFocus():
            return stops
        stops.append(QApplication.focusWidget())
    pytest.fail(f"Tab never leaves {stops[-1].accessibleName()}")


@pytest.mark.parametrize("place", ["data/counts", "data/sites", "risk/red-list", "Actions"])
def test_tab_reaches_every_control_with_the_options_first_and_in_order(example, place):
    example.window.go_to(place.lower())
    example.settle()
    stops = one_round_of_tabbing(example)
    for kind in QAbstractSpinBox, QComboBox, QPushButton, QTableView:
        assert all(each in stops for each in example.visible(kind) if each.isEnabled())
    tabs = example.field("Results")
    centres = [each.mapToGlobal(each.rect().center()) for each in stops]
    left = [each.x() < tabs.mapToGlobal(tabs.rect().topLeft()).x() for each in centres]
    heights = [centre.y() for centre, is_option in zip(centres, left, strict=True) if is_option]
    assert left == sorted(left, reverse=True)
    assert heights == sorted(heights)


def test_keys_turn_pages_and_tabs_and_tab_moves_along_a_row_being_typed(example):
    example.field("Pages").setFocus()
    press(Key.Key_1, CONTROL)
    example.settle()
    for key in Key.Key_PageUp, *[Key.Key_PageDown] * 2:
        press(key, CONTROL)
        example.settle()
    grid = example.field("Counts grid")
    example.click_item(grid, grid.model().index(0, 0))
    for digit in Key.Key_7, Key.Key_8:
        press(digit)
        press(Key.Key_Tab)
        example.settle()
    assert [grid.model().index(0, column).data() for column in (0, 1)] == ["7", "8"]


def test_turning_the_page_keeps_what_was_typed_and_leaves_no_option_in_focus(example):
    field = example.field("Within")
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, "25")
    press(Key.Key_2, CONTROL)
    example.settle()
    assert example.project.risk.horizon == 25
    assert example.field("Pages").hasFocus()


def test_a_remedy_can_be_followed_by_keys(example):
    example.load(example.project.updated(SeriesOptions()))
    (bar,) = [
        each for each in example.visible(NoticeBar) if "Use every site and year" in each.links
    ]
    bar.message.setFocus()
    for _ in range(list(bar.links).index("Use every site and year") + 1):
        press(Key.Key_Tab)
    press(Key.Key_Return)
    example.settle()
    assert example.project.series.total == "all-sites"
