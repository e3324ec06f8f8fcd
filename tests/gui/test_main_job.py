"""From a file of counts to a trend and a risk, through the real controls."""

import pytest

from metapva_engine import Project
from metapva_gui.bundled import EXAMPLES
from tests.reference import field_file
from tests.tables import table_of

GROWTH = "Long-term growth rate λ"


def test_snake_river_from_file_to_reopened_project(open_window, tmp_path):
    app = open_window()
    with app.picking(field_file("snake_spsu_chinook.csv")):
        app.click("Open counts…")
    assert "27 sites, 1949–2019, 1,549 counts" in app.sentence()
    assert "uses 27 of 27 sites" in app.sentence()
    app.choose("At a gap", "Leave out the site")
    app.page("Risk")
    assert "Risk if the trend fades" in app.figures()
    app.choose("Lead with", "One, at the estimate")

    app.type("First year", 1962)
    app.type("Last year", 1999)
    app.choose("Method", "Running sum")
    assert app.figures()[GROWTH][0] == "0.947"
    assert "14 of 27 sites, 1962–1999" in app.text()
    assert "13 sites have gaps" in app.notices()
    app.type("Within", 25)
    seen = app.sentence(), app.figures()
    assert "90% decline within 25 years" in seen[1]
    app.page("Estimate")
    assert app.figures()[GROWTH] == seen[1][GROWTH]
    app.save_as(tmp_path / "snake.metapva")
    app.window.close()

    again = open_window()
    again.open_project(tmp_path / "snake.metapva")
    assert (again.sentence(), again.figures()) == seen


@pytest.mark.parametrize("chosen", EXAMPLES, ids=lambda each: each.name)
def test_an_example_shows_results_at_once_and_says_what_it_is(app, chosen):
    app.click(chosen.label)
    assert GROWTH in app.figures()
    assert ("Simulated counts" if app.project.counts else "Holmes & Semmens") in app.text()


def test_a_typed_estimate_gives_the_published_risk(app):
    app.page("Risk")
    app.click("Type in an estimate")
    app.choose("Lead with", "One, at the estimate")
    app.type("Growth μ", -0.0561)
    app.type("Variance σ²", "0,0353")
    app.type("Counted for", 38)
    assert app.figures()["90% decline within 50 years"][0] == "74%"
    assert app.figures()["Support for decline (λ < 1)"][0] == "94%"


def test_sentence_figure_plot_and_table_agree_on_an_interval(at_estimate):
    at_estimate.type("Interval", 80)
    value, interval = at_estimate.figures()["90% decline within 50 years"]
    limits = interval.removeprefix("80% interval ")
    assert at_estimate.sentence().endswith(
        f"is {value}, though the data allow anything from {limits}."
    )
    plot = at_estimate.plot("Probability of")
    assert "80% band" in [entry.label for entry in plot.key]
    read_out = plot.read_out(at_estimate.project.counts.last_year + 50, 0.5)
    at_estimate.tab("Table")
    _, tabled, low, high = at_estimate.table()[0]
    assert (tabled, interval) == (value, f"80% interval {low} to {high}")
    assert f"80% band: {low} to {high}" in read_out


def test_a_refusal_appears_in_place_and_its_remedy_works(app):
    app.load(Project(counts=table_of({"Pink": [90, None, 70, None, 80, None, 50]})), "Estimate")
    app.choose("Method", "Running sum")
    assert "has none in 2001, 2003 and 2005" in app.notices()
    assert not app.figures()
    app.follow_link("Use the Dennis method")
    assert GROWTH in app.figures()


def test_a_bad_value_is_refused_under_its_field(example):
    example.type("Size today", "many")
    assert "“many” is not a plain number" in example.text()
    assert not example.workspace.document.is_modified


def test_unticking_a_site_takes_it_out_of_the_total(example):
    example.page("Data")
    sites = example.field("Sites")
    example.click_item(sites, sites.model().index(0, 0), at_left=True)
    assert example.project.series.excluded == ("Alder Creek",)
    example.tab("Sites")
    assert example.table("Sites")[0][-1] == "Out: not chosen"


def test_horizon_zero_has_no_risk_and_calendar_years(at_estimate):
    at_estimate.type("Within", 0)
    assert at_estimate.figures()["90% decline within 0 years"][0] == "under 1%"
    assert at_estimate.plot("Probability of").traces[0].x[0] == at_estimate.project.counts.last_year


def test_constant_counts_are_not_shown_as_certain(app):
    app.load(Project(counts=table_of({"Flat": [100] * 20})), "Risk")
    assert "σ² is 0" in app.notices()
    assert app.figures()[GROWTH] == ("1.000", "no interval can be given")
    assert "nan" not in app.text().lower().split()
    assert not [each for each in app.plot("Probability of").key if each.mark == "area"]
