import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTextBrowser

from metapva_engine.findings import KeyFigure, Summary
from metapva_gui.glossary import GLOSSARY, TERMS, meaning, terms_in
from metapva_gui.manual_search import passages_of, search
from metapva_gui.widgets.summary import KeyFigureCard, SummaryView
from tests.gui.driver import LEFT, plain, pump


def marked_heading(app):
    """It must also be in sight."""
    (browser,) = app.visible(QTextBrowser)
    (mark,) = marks = browser.extraSelections()
    assert browser.viewport().rect().contains(browser.cursorRect(marks[0].cursor))
    return mark.cursor.selectedText()


def test_every_term_has_an_entry_and_every_entry_a_term():
    assert [each.heading for each in passages_of(GLOSSARY)[1:]] == list(TERMS)
    assert meaning("Generation time") == "The average age of parents."


def test_terms_are_whole_words_and_linked_once():
    text = "A state-space λ at Sinkhole (95% interval), its interval, σ² and 3 generations"
    assert [(term, text[start:end]) for term, start, end in terms_in(text)] == [
        ("State-space model", "state-space"),
        ("Growth rate λ", "λ"),
        ("Interval", "interval"),
        ("Year-to-year variance σ²", "σ²"),
        ("Generation time", "generations"),
    ]


def test_a_click_on_a_term_opens_its_entry(example):
    card = next(each for each in example.visible(KeyFigureCard) if "rate λ" in plain(each.name))
    left = card.name.fontMetrics().horizontalAdvance(plain(card.name).partition("rate")[0])
    point = QPoint(left, card.name.height() // 2)
    QTest.mouseMove(card.name, point)
    QTest.mouseClick(card.name, LEFT, pos=point)
    pump()
    assert marked_heading(example) == "Growth rate λ"


def test_key_figures_take_two_lines(example):
    for card in example.visible(KeyFigureCard):
        assert card.uncertainty.x() > card.value.x()
        assert card.height() < 4 * card.name.fontMetrics().height()
    assert example.figures()


def test_names_stay_text_among_links_and_bold(example):
    (view,) = example.visible(SummaryView)
    name = '<a href="x">&amp;</a>'
    sentence = f"At {name}, the growth rate λ is <1."
    view.show_summary(Summary(sentence, "λ is <1", (KeyFigure(f"λ at {name}", "<b>", name),)))
    assert example.sentence() == sentence
    assert example.figures() == {f"λ at {name}": ("<b>", name)}


def test_a_search_leads_to_the_passage(app):
    app.menu("Glossary")
    query, found = app.field("Search the manual"), "Search results"
    QTest.keyClicks(query, "what is sigma")
    app.click_item(app.field(found), app.field(found).model().index(0, 0))
    assert marked_heading(app) == "Year-to-year variance σ²"
    app.type("Search the manual", "word captions")
    assert marked_heading(app) == "In Word"
    app.type("Search the manual", "quagga (")
    assert app.field(found).item(0).text().startswith("Nothing has")
    QTest.keyClick(query, Qt.Key.Key_Escape)


@pytest.mark.parametrize(
    ("query", "heading"),
    [("lambda", "Growth rate λ"), ("ELASTICITIES", "Elasticity"), ("state space", "State-space")],
)
def test_a_search_allows_for_spelling(query, heading):
    assert any(heading.lower() in each.heading.lower() for each in search(query)[:2])
