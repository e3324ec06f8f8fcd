"""Both outlooks, their track record and drivers, through the window's controls."""

import numpy as np
import pytest

from metapva_engine import phrases
from metapva_engine.analyses.risk.outlooks import averaged_risks
from metapva_engine.data.drivers import MONTHS

RNG = np.random.default_rng(1)
SUMMERS = RNG.normal(0, 1, 40).round(2)
COUNTS = np.exp(9 + np.cumsum(-0.03 + 0.2 * SUMMERS[9:-1] + RNG.normal(0, 0.08, 30))).round()


@pytest.fixture
def counted(app, tmp_path):
    rows = [f"River,{1990 + t},{count},{t % 5 - 2}" for t, count in enumerate(COUNTS)]
    (tmp_path / "counts.csv").write_text("\n".join(["site,year,count,ocean", *rows]))
    app.open_counts(tmp_path / "counts.csv")
    app.page("Risk")
    return app


def test_a_new_project_shows_both_outlooks_and_can_go_back_to_one(counted):
    risks, traces = averaged_risks(counted.project), counted.plot("Probability of").traces
    for key, risk in risks.items():
        assert counted.figures()[f"Risk if the trend {key}"][0] == phrases.probability(risk)
        (line,) = [each for each in traces if each.label == key.capitalize()]
        assert line.y[line.x == 2069] == pytest.approx(risk)
    assert "stops at 20 years ahead" in counted.text()
    counted.choose("Lead with", "One, at the estimate")
    assert "fades" not in counted.sentence()
    counted.choose("Outlook", "The trend fades")
    assert "If that fades" in counted.sentence()


def test_the_track_record_opens_the_checks_with_no_button(counted):
    counted.follow_link("Track record")
    assert counted.tab_titles()[0] == "Track record"
    assert "times that of “no change”" in counted.sentence()
    names = [row[0] for row in counted.table()]
    assert names[:2] == ["Your counts", "Real series, from 15 years"]


def test_drivers_are_added_narrowed_to_months_and_removed(counted, tmp_path):
    months = RNG.normal(0, 5, (40, 12)).round(2)
    months[:, 5:8] = SUMMERS[:, None]
    rows = [" ".join(map(str, (1980 + t, *row))) for t, row in enumerate(months)]
    (tmp_path / "sea.dat").write_text("\n".join(["Year " + " ".join(MONTHS), *rows]))
    counted.window.go_to("risk/drivers")
    counted.settle()
    with counted.picking(tmp_path / "sea.dat"):
        counted.click("Add from a file…")
    counted.choose("From month", "Jun")
    counted.choose("To month", "Aug")
    assert "“sea (Jun–Aug)” goes with faster growth, allowing for 6 tries" in counted.sentence()
    assert float(counted.figures()["One unit adds to μ, at a lag of 1 year"][0]) == pytest.approx(
        0.2, abs=0.05
    )
    assert [row[0] for row in counted.table()] == ["Good", "As it was", "Bad"]
    counted.type("Lag", 15)
    assert "lacks 1976–1979" in counted.notices()
    counted.choose("Add column", "ocean")
    assert "“ocean” shows no clear effect" in counted.sentence()
    counted.click("Remove this driver")
    assert [each.name for each in counted.project.drivers.series] == ["sea"]
