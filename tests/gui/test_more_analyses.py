"""Pages open with their everyday tabs, and the rest are a menu away."""

from dataclasses import replace

import pytest

from metapva_engine import load_project
from metapva_engine.project.report_options import ReportOptions
from metapva_gui.pages.table import PAGES, SECTIONS
from metapva_gui.report.section import ticked_sections
from metapva_gui.widgets.card import Card

EVERYDAY = {
    "Data": ["Overview", "Counts", "Sites"],
    "Estimate": ["Trend", "Status table", "Does it fit?"],
    "Risk": ["Outlook", "Red List", "By site"],
    "Model": ["Map", "Life cycle", "Run"],
    "Actions": ["Plans", "Budget", "Plan the counts"],
    "Checks": ["Track record"],
}


def headings(project):
    return [each.heading for each in ticked_sections(SECTIONS, project)]


def test_a_new_project_shows_the_everyday_tabs_alone(example):
    for page, titles in EVERYDAY.items():
        example.page(page)
        assert example.tab_titles() == titles
    assert all(tab.question.endswith("?") for page in PAGES for tab in page.tabs if tab.question)


def test_an_added_analysis_is_saved_and_reported_until_it_is_closed(example, tmp_path):
    assert "Timing" not in headings(example.project)
    example.tab("Timing")
    example.save_as(tmp_path / "a.metapva")
    example.load(load_project(tmp_path / "a.metapva"), "risk")
    assert example.tab_titles() == [*EVERYDAY["Risk"], "Timing"]
    assert "Timing" in headings(example.project)
    example.click("Close Timing")
    assert example.tab_titles() == EVERYDAY["Risk"]
    assert "Timing" not in headings(example.project)


def test_an_old_project_opens_with_the_analyses_that_its_report_used(example):
    report = ReportOptions().ticking("risk/timing", True).ticking("risk/by-threshold", False)
    example.load(replace(example.project, report=report), "risk")
    assert example.tab_titles() == [*EVERYDAY["Risk"], "Table", "Timing"]


@pytest.mark.parametrize("page", ["Data", "Estimate", "Risk"])
def test_plots_and_tables_have_two_thirds_of_the_height(example, page):
    example.page(page)
    top = min(
        each.mapTo(example.window, each.rect().topLeft()).y() for each in example.visible(Card)
    )
    assert top < example.window.height() / 3
