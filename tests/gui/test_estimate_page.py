"""The one-series tabs of the Estimate page, through the real controls."""

from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import Project
from tests.tables import table_of

GROWTH = "Long-term growth rate λ"
TABS = ("Trend", "Side by side", "Periods", "Does it fit?", "Status review")
COUNTS = 900 * np.exp(np.cumsum(np.random.default_rng(1).normal(-0.03, 0.2, 20)))


@pytest.fixture
def page(example):
    example.page("Estimate")
    return example


def growth(app):
    """As the Trend tab gives it."""
    app.tab("Trend")
    figure = app.figures()[GROWTH]
    app.tab("Side by side")
    return figure


def test_headline_table_and_plot_agree_for_each_method(page):
    assert page.plot("Counts and trend").key[0].label == "95% band"
    assert page.table("State-space")[3][0] == "Counting-error variance"
    page.tab("Side by side")
    page.type("Interval", 80)
    for row, method in enumerate(("State-space", "Dennis", "Running sum")):
        page.choose("Method", method)
        name, rate, low, high = page.table("λ by each method")[row][:4]
        assert (name, growth(page)) == (method, (rate, f"80% interval {low} to {high}"))
        drawn = page.plot("λ by each method").data_table().rows[row][1:]
        assert [f"{value:.3f}" for value in drawn] == [rate, low, high]


def test_a_sites_row_is_its_own_headline(page):
    page.tab("Side by side")
    page.choose("Show", "Every site")
    rates = {row[0]: row[1] for row in page.table("λ at each site")}
    assert (len(rates), rates["The total"]) == (9, growth(page)[0])
    page.choose("Series", "Fir Creek")
    assert growth(page)[0] == rates["Fir Creek"]


def test_the_hatchery_range_asks_for_a_generation_time(app):
    table = replace(table_of({"A": COUNTS}), wild_fraction=np.full((1, 20), 0.6))
    app.load(Project(counts=table), "estimate/side-by-side")
    app.choose("Show", "The hatchery range")
    assert "needs the generation time" in app.notices()
    app.type("Generation time", 4)
    app.choose("Hatchery fish", "Breed 80% as well")
    rates = {row[0]: row[1] for row in app.table("λ under each assumption")}
    assert (len(rates), rates["Breed 80% as well"]) == (5, growth(app)[0])


def test_periods_follow_their_options(page):
    page.tab("Periods")
    page.type("Generation time", 4)
    assert page.plot("Moving window").title == "Moving window of 12 years (three generations)"
    page.type("Window", 20)
    assert page.plot("Moving window of 20").traces[0].x[0] == 2005
    page.choose("Growing", "Back from the last")
    assert page.plot("Window growing back from 2025").traces[0].x[0] == 1986
    page.type("Change in", 2000)
    assert [row[0] for row in page.table("Before and since")][:2] == ["1986–1999", "2000–2025"]
    page.type("Change in", 1900)
    page.follow_link("Use the middle year")
    assert "before 2006" in page.sentence()
    page.type("Window", 7.5)
    assert "Enter a whole number" in page.text()


def test_a_blank_year_has_a_blank_residual_and_rows_pick_their_plot(app):
    counts = np.where(np.arange(20) == 7, np.nan, COUNTS)
    app.load(Project(counts=table_of({"A": counts})), "estimate/diagnostics")
    plot = app.plot("How far each count")
    assert "Residual: blank" in plot.read_out(2007, 0)
    assert "Residual,2007,\r\n" in plot.data_table().as_csv()
    view = app.field("Checks of the state-space model")
    for row, title in enumerate(("Normal quantile", "Lag-1", "Growth against", "Variance of"), 3):
        app.click_item(view, view.model().index(row, 0))
        assert app.plot(title).traces
    app.choose("Show", "Residuals and outliers")
    assert app.plot("How far each count").traces


def test_status_review_lists_the_total_and_each_site(page):
    page.tab("Status review")
    for switch, title in (
        ("Latest change", "From 2016–20"),
        ("15-year trends", "15-year trends"),
        ("Five-year means", "Count: five-year"),
    ):
        page.click(switch)
        assert [row[0] for row in page.table(title)][:2] == ["Total of 8 sites", "Alder Creek"]
    assert "From 2016–20 to 2021–25" in page.sentence()


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ([100] * 20, "not certainty"),
        ([500, 120, 30, 6, 1, 0, 0, 0, 0], "last 4 counts are zero"),
        ([40, 22, 0, 9, 15], "Dennis method is used"),
    ],
)
def test_awkward_counts_are_explained_on_every_tab(app, counts, words):
    app.load(Project(counts=table_of({"<b>x</b>": counts})), "Estimate")
    for title in TABS:
        app.tab(title)
        assert words in app.notices()
        assert title != "Trend" or "<b>x</b>" in app.sentence()
        assert "nan" not in app.text().lower().split()
