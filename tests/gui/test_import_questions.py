"""What the columns mean, settled in the import dialog by mouse."""

import numpy as np
import pytest
from PySide6.QtWidgets import QPushButton

from metapva_engine import load_project
from metapva_engine.data.choice import units_of
from metapva_gui.importing.dialog import ImportDialog
from tests.gui.test_importing import give_use
from tests.reference import shared_file

HOLDS = "It holds the others"
# The answers to click, and the start of the preview's headline after them.
ANSWERS = {
    "furseal_pups.csv": ([HOLDS], "3 sites, 1958–2024, 60 counts"),
    "furseal_dwc_occurrence.txt": (["Seasons start in December", HOLDS], "3 sites, 1958–2024, 60"),
    "furseal_supptable.csv": ([HOLDS], "3 sites, 1959–2020, 53 counts"),
    "everglades_maxcounts.csv": (["Add them up", "None were seen: zero"], "22 units at 408 sites"),
    "prairie_chicken_visits.csv": (["Take the largest"], "17 sites"),
    "goldcrest_effort.csv": (["It is the effort"], "716 sites"),
    "isle_royale.csv": (["Each is a unit of its own"], "2 units"),
    "mapppd_penguins.csv": (["Take the largest"], "17 units"),
    "everglades_regions.csv": ([], "22 sites"),
    "bbs_new_hartford.csv": ([], "105 sites"),
    "skylark_trim_weights.dat": ([], "55 sites"),
    "elk_stages.csv": ([], "1 site"),
    "adelie_census_formatted.csv": ([], "58 sites"),
}


def offered(app):
    buttons = app.visible(ImportDialog)[0].findChildren(QPushButton)
    return [each.text() for each in buttons if each.property("role") == "choice"]


@pytest.mark.parametrize("name", ANSWERS)
def test_a_real_file_needs_at_most_two_answers_and_each_is_the_first(app, name):
    answers, headline = ANSWERS[name]
    app.open_counts(shared_file(f"monitoring/{name}"))
    if not answers:
        assert not app.visible(ImportDialog)
        assert app.project.counts.describe().startswith(headline)
        return
    for answer in answers:
        assert offered(app)[0] == answer
        app.click(answer)
    assert not offered(app)
    assert headline in app.text()
    app.click("Cancel")


def test_columns_are_made_units_errors_and_effort(app, text_file, tmp_path):
    rows = "".join(f"A,{run},{year},50,10,2\n" for run in "xy" for year in (2000, 2001))
    app.open_counts(text_file(f"Site,Run,Year,Count,p,q\n{rows}"))
    app.menu("Import settings")
    give_use(app, [1], "Units, such as species")
    assert app.table("Units that will be read") == [[unit, "1", "2000–2001", "2"] for unit in "xy"]
    give_use(app, [4], "Error (SE or SD)")
    give_use(app, [5], "Effort")
    app.click("Import")
    table = app.project.counts
    assert (units_of(table), table.layers["effort"].sum()) == (("x", "y"), 8)
    np.testing.assert_allclose(table.layers["log_error"], np.sqrt(np.log(1.04)))
    app.save_as(tmp_path / "kept.metapva")
    assert load_project(tmp_path / "kept.metapva") == app.project


def test_measures_and_their_errors_can_be_chosen_afterwards(app, text_file):
    app.open_counts(text_file("Year,P,Q\n2000,50,700\n2001,60,800\n"))
    app.menu("Import settings")
    app.choose("Sites are", "Measures of one population")
    with app.picking(text_file("Year,P,Q\n2000,0.1,0.2\n2001,0.3,0.4\n", "errors.csv")):
        app.choose("Error table", "Choose a file…")
    app.choose("Errors are", "On the log scale")
    app.click("Import")
    assert app.project.series.indices
    assert app.project.counts.layers["log_error"].tolist() == [[0.1, 0.3], [0.2, 0.4]]


def test_a_whole_area_stays_out_of_the_total_until_it_is_said_to_be_separate(app, text_file):
    app.open_counts(text_file("Year,Cape,Islet,Archipelago\n2000,50,7,90\n2001,60,8,99\n"))
    app.click(HOLDS)
    app.click("Import")
    assert app.project.series.excluded == ("Archipelago",)
    app.menu("Import settings")
    app.choose("Whole area", "Is separate")
    app.click("Import")
    assert app.project.series.excluded == ()


def test_seasons_and_missing_rows_can_be_changed(app, text_file):
    rows = "x,2000-12-05,2\ny,2000-12-05,9\ny,2002-01-07,8\n"
    app.open_counts(text_file(f"Species,Date,Count\n{rows}"))
    assert "2 units at 1 site, 2000–2001, 4 counts" in app.text()
    app.choose("Season start", "January")
    app.choose("Missing rows", "Not counted")
    assert "2 units at 1 site, 2000–2002, 3 counts" in app.text()
    app.click("Cancel")


def test_an_index_is_not_offered_first_as_logs(app):
    app.open_counts(shared_file("reference/kestrel.csv"))
    assert offered(app) == ["They are counts or an index", "They are natural logs"]
    app.click("Cancel")
