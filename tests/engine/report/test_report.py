import io
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from metapva_engine import CountTable, Project, load_project, save_project
from metapva_engine.analyses.growth import methods_text as count_methods
from metapva_engine.analyses.model import methods_text as model_methods
from metapva_engine.analyses.model.overview import ModelMatrices
from metapva_engine.analyses.risk import methods_text as risk_methods
from metapva_engine.findings import Column, Table
from metapva_engine.model.presets import PRESETS
from metapva_engine.notices import InputError
from metapva_engine.project.opening import open_file
from metapva_engine.project.report_options import ReportOptions
from metapva_engine.report.citations import cited_in
from metapva_engine.report.record import dispersal_table, record_table
from metapva_engine.report.workbook import workbook_bytes

COUNTS = CountTable(("North", "South"), 1990, np.random.default_rng(1).poisson(90, (2, 24)) + 0.0)
PROJECT = Project(counts=COUNTS)


def changed(project, section, **changes):
    return project.updated(replace(getattr(project, section), **changes))


def record(project):
    return dict(record_table(project).rows)


def test_the_methods_follow_the_settings():
    project = changed(PROJECT, "estimate", method="running-sum", sum_length=3, level=0.9)
    project = changed(project, "series", excluded=("South",), zero_value=0.5, years=(1991, 2012))
    project = changed(project, "risk", kind="count", threshold=20, horizon=30, size=400)
    assert "running sums of 3 counts" in count_methods.growth(project).text
    series, risk = count_methods.series(project).text, risk_methods.risk(project).text
    assert all(part in series for part in ("1991–2012", "excluded South", "replaced by 0.5"))
    assert all(part in risk for part in ("20 within 30 years", "400, as entered", "90% interval"))


def test_the_methods_name_the_estimator_that_ran_and_not_the_one_asked_for():
    short = changed(PROJECT, "series", years=(1990, 1993))
    assert "posterior medians" in count_methods.growth(PROJECT).text
    assert "posterior" not in count_methods.growth(short).text
    assert cited_in(count_methods.growth(short).text)[0].startswith("Dennis, B.")


def test_a_scenario_is_described_by_how_it_differs():
    model = PRESETS["Chain of ten"](1)
    struck = replace(model, catastrophes=replace(model.catastrophes, regional_chance=0.02))
    project = Project(model=model)
    project = project.updated(project.scenarios.keeping("Floods", struck))
    text = model_methods.scenarios(project).text
    assert text.endswith("holds: A regional catastrophe has a yearly chance of 2%, and kills 50%.")

    reverse = Project(model=struck, scenarios=Project().scenarios.keeping("Calm", model))
    assert "In “Calm”, this does not hold: A regional" in model_methods.scenarios(reverse).text


def test_fingerprints_follow_counts_and_settings_but_not_titles():
    counts, everything = "Fingerprint of the counts", "Fingerprint of data and settings"
    edited = replace(PROJECT, counts=replace(COUNTS, counts=COUNTS.counts + np.eye(2, 24)))
    reseeded = changed(PROJECT, "randomness", seed=2)
    assert record(edited)[counts] != record(PROJECT)[counts] == record(reseeded)[counts]
    assert record(reseeded)[everything] != record(PROJECT)[everything]
    assert record(changed(PROJECT, "report", title="New")) == record(PROJECT)


def test_the_options_and_the_record_survive_saving(tmp_path):
    options = ReportOptions(title="=1+1", notes="a\nb", paper="letter").ticking("risk/timing", True)
    project = changed(PROJECT, "risk", threshold=20).updated(options.ticking("data/plots", False))
    save_project(project, tmp_path / "a.metapva")
    reopened = load_project(tmp_path / "a.metapva")
    assert reopened.report == project.report
    assert record(reopened) == record(project)


def test_the_record_names_the_file_and_admits_edits(text_file):
    project = open_file(text_file("year,count\n2000,5\n2001,7\n2002,9\n"))
    edited = replace(project, counts=replace(project.counts, counts=project.counts.counts + 1))
    assert record(project)["Source of the counts"] == "counts.csv. Unchanged since it was read."
    assert "Edited in MetaPVA" in record(edited)["Source of the counts"]


def test_a_matrix_too_large_for_a_report_says_where_to_get_it():
    with pytest.raises(InputError, match="The Model page exports"):
        dispersal_table(ModelMatrices(PRESETS["Chain of ten"](1), np.eye(501)))


@pytest.mark.parametrize("text", ["=1+1", "1990", "NA", "http://a.b", "<r>x</r>", "{=A1}", "Ñ"])
def test_the_workbook_keeps_text_as_text_and_numbers_in_full(text):
    rows = ((text, 1 / 3, float("nan"), float("inf")),)
    table = Table(text, (Column(text), Column("a"), Column("b"), Column("c")), rows)
    content = workbook_bytes(text, [("Same?", table), ("same", table)])
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert book.sheet_names == ["Contents", "Same", "same 2"]
    cells = book.get_sheet_by_name("Same").to_python()
    assert cells[0][0] == cells[3][0] == text
    assert cells[4] == [text, 1 / 3, "", "∞"]
    sheet = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet2.xml").decode()
    assert not re.search("<f[ >]|hyperlink", sheet)
