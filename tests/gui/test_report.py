import html
import io
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from python_calamine import CalamineWorkbook

from metapva_engine import CountTable, Project, SeriesOptions
from metapva_engine.findings import Column, Table
from metapva_engine.model.dispersal import dispersal_matrix
from metapva_engine.model.draws import correlation_matrix
from metapva_engine.model.presets import PRESETS
from metapva_engine.project.report_options import ReportOptions
from metapva_engine.report.citations import cited_in
from metapva_gui.app import main
from metapva_gui.pages.model.running import FUTURES
from metapva_gui.pages.table import PAGES, SECTIONS
from metapva_gui.report.blocks import Report, Text
from metapva_gui.report.compose import compose
from metapva_gui.report.figures import draw_now
from metapva_gui.report.layout import BOTTOM_MARGIN, TEXT_WIDTH, lay_out
from metapva_gui.report.marks import Line, Ruler
from metapva_gui.report.results import Results
from metapva_gui.report.section import printed_cards
from metapva_gui.report.tables import make_workbook
from metapva_gui.report.web_page import html_of
from tests.gui.driver import wait_until

NAMES = ("NA", "=1+1", "<b>x</b>", "Río Ñuble", "1990")
STEPS = np.random.default_rng(1).normal(-0.03, 0.2, (len(NAMES), 20))
COUNTS = CountTable(NAMES, 2000, np.round(900 * np.exp(STEPS.cumsum(axis=1))))
MODEL = PRESETS["Chain of ten"](1)
ROOT = Path(__file__).parents[2]


def only(*keys, **sections):
    others = tuple(section.key for section in SECTIONS if section.key not in keys)
    return Project(report=ReportOptions(ticked=keys, unticked=others), **sections)


def marks(sheet, kind):
    strips = (*(strip for _, strip in sheet.strips), sheet.footer)
    return [mark for strip in strips for mark in strip.marks if isinstance(mark, kind)]


def words(*sheets):
    lines = [line.text for sheet in sheets for line in marks(sheet, Line)]
    return " ".join(" ".join(lines).split())


def sheets_of(project, key):
    """To save time, the workbook is offered only the sections whose keys start so."""
    offered = [section for section in SECTIONS if section.key.startswith(key)]
    content = make_workbook(project, offered, Results())[0]
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def preview(app):
    return app.field("Pages of the report").sheets


def save(app, button, path):
    with app.picking(path):
        app.click(button)
    return path


def test_every_tab_that_can_be_printed_has_a_section():
    covered = {id(tab) for section in SECTIONS for tab in section.tabs}
    tabs = [tab for page in PAGES for tab in page.tabs if printed_cards(tab)]
    assert [tab.title for tab in tabs if id(tab) not in covered] == []
    assert len({section.key for section in SECTIONS}) == len(SECTIONS)


def test_every_work_that_the_methods_cite_has_a_reference():
    project = Project(counts=COUNTS, model=MODEL)
    writers = {write for section in SECTIONS for write in section.asked.methods}
    text = " ".join(write(project).text for write in writers)
    cited = re.findall(r"[A-Z]\w+(?: & \w+| et al\.)? \(?(?:19|20)\d\d", text)
    assert len(set(cited)) > 5
    assert [each for each in cited if not cited_in(each)] == []


def test_the_first_page_gives_the_answers_of_the_pages(app):
    app.load(Project(counts=COUNTS), "Estimate")
    trend = app.sentence()
    app.page("Risk")
    chance, interval = app.figures()["90% decline within 50 years"]
    app.page("Report")
    first, second, *_ = sheets = preview(app)
    assert all(part in words(first) for part in (trend, f"is {chance},", interval, "bear in mind"))
    assert words(second).startswith("1 Data")
    assert f"Page {len(sheets)} of {len(sheets)}" in words(sheets[-1])
    assert "is missing" not in words(*sheets)


def test_the_preview_follows_ticks_notes_and_settings(app):
    app.load(only("risk/table", counts=COUNTS), "Report")
    assert "1.2 Timing" not in words(*preview(app))
    app.click("Timing")
    app.type("Title", "For the panel")
    QTest.keyClicks(app.field("Notes"), "Draft")
    app.settle()
    text = words(*preview(app))
    assert text.startswith("For the panel")
    assert all(part in text for part in ("Draft", "1.2 Timing", "within 50 years"))
    app.page("Risk")
    app.workspace.document.edit("horizon", replace(app.project.risk, horizon=33))
    app.page("Report")
    assert "within 33 years" in words(*preview(app))
    assert "within 50 years" not in words(*preview(app))


def test_a_section_that_fails_is_named_with_its_reason(app):
    app.load(only("data/sites", "estimate/trend", counts=COUNTS.select(years=(2000, 2001))))
    app.page("Estimate")
    reason = app.workspace.computation(PAGES[1].analysis).failure.text
    app.page("Report")
    assert f"“The long-term trend” is missing. {reason}" in words(*preview(app))
    assert "Missing from this report: “The long-term trend”" in words(preview(app)[0])
    assert reason in app.notices()


@pytest.mark.parametrize(("is_stopped", "futures"), [(False, "7"), (True, "1,000")])
def test_only_a_complete_run_is_reused(app, is_stopped, futures):
    app.load(only("model/run", model=MODEL), "model/run")
    app.click("Run")
    # The page's result is marked, to show whether the report took it or ran its own.
    held = app.workspace.computation(FUTURES)
    held.result, held.is_stopped = replace(held.result, replicates=7), is_stopped
    app.page("Report")
    assert f"In {futures} simulated futures" in words(*preview(app))


def test_a_stopped_preview_says_so_and_a_stopped_save_writes_nothing(app, tmp_path):
    project = only("model/run", model=MODEL)
    app.workspace.document.reset(project.updated(replace(project.run, replicates=1_000_000)))
    app.window.go_to("report")
    wait_until(lambda: "Working…" in app.text())
    with app.picking(tmp_path / "a.pdf"):
        app.click("Save PDF…", wait=False)
    app.workspace.runner.stop_all()
    app.settle()
    assert "Stopped, so the preview is out of date." in app.text()
    assert "“a.pdf” was not saved" in app.notices()
    assert not preview(app)
    assert not (tmp_path / "a.pdf").exists()


def test_names_stay_text_in_every_kind_of_file(app, tmp_path):
    app.load(only("data/coverage", "data/sites", counts=COUNTS.select(years=(2000, 2007))))
    app.page("Report")
    app.type("Title", "<i>A</i> & B")
    page = save(app, "Save HTML…", tmp_path / "a.html").read_text(encoding="utf-8")
    assert all(f"<td>{html.escape(name)}</td>" in page for name in NAMES)
    assert "<h1>&lt;i&gt;A&lt;/i&gt; &amp; B</h1>" in page
    assert set(re.findall(r'(?:src|href)="(.{10})|url\(|<script|<link', page)) == {"data:image"}
    book = CalamineWorkbook.from_path(save(app, "Save workbook…", tmp_path / "a.xlsx"))
    counts = book.get_sheet_by_name("Every count").to_python()
    assert counts[3:5] == [["Year", *NAMES], [2000, *COUNTS.counts[:, 0]]]
    assert "Risk in figures" in book.sheet_names
    assert "Choice of model" in [row[0] for row in book.get_sheet_by_name("Missing").to_python()]
    pdf = save(app, "Save PDF…", tmp_path / "a.pdf")
    assert len(re.findall(rb"/Type /Page\b", pdf.read_bytes())) == len(preview(app))
    if shutil.which("pdftotext"):
        text = subprocess.check_output(["pdftotext", pdf, "-"], encoding="utf-8")
        assert all(name in text for name in (*NAMES, "<i>A</i> & B"))


def test_a_failed_save_says_why(app, tmp_path):
    app.load(only("data/sites", counts=COUNTS), "Report")
    save(app, "Save PDF…", tmp_path / "nowhere" / "a.pdf")
    assert "could not be saved: no such file or directory" in app.notices()


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_a_large_table_loses_nothing_and_repeats_its_header(qapp, paper):
    columns = (Column("Site"), *(Column(f"Column{n}", "{:.0f}".format) for n in range(25)))
    rows = [(f"Site{r} {'W' * 60}", *(10**6 + 100 * r + n for n in range(25))) for r in range(70)]
    sheets = lay_out(Report("Title", "", (), (Table("Wide", columns, tuple(rows)),), ()), paper)
    printed = [line.text for sheet in sheets for line in marks(sheet, Line)]
    numbers = sorted(int(text) for text in printed if text.isdigit())
    assert numbers == [cell for row in rows for cell in row[1:]]
    for sheet in sheets:
        assert re.match(r"Wide( \(continued\))? Site Column", words(sheet))
        ends = [line.x + Ruler(line.style).width(line.text) for line in marks(sheet, Line)]
        assert max(ends) <= TEXT_WIDTH + 0.01
        top, strip = sheet.strips[-1]
        assert top + strip.height <= sheet.size.height() - BOTTOM_MARGIN


def test_a_long_summary_is_shrunk_to_one_page(qapp):
    first, second = lay_out(Report("", "", (Text("Line"),) * 55, (Text("Body"),), ()), "letter")
    assert words(first).count("Line") == 55
    assert 0.75 <= first.scale < second.scale == 1


def test_a_summary_of_many_answers_stays_on_one_page(qapp):
    stocked = replace(COUNTS, wild_fraction=np.full(COUNTS.counts.shape, 0.8))
    keys = "data/hatchery", "estimate/trend", "risk/overview", "model/run"
    project = only(*keys, counts=stocked, model=MODEL, series=SeriesOptions(generation_time=4))
    report = compose(project, SECTIONS, Results(), draw_now)
    first, second, *_ = lay_out(report, "letter")
    assert words(first).count("?") == 6
    assert "it takes the settings as true" in words(first)
    assert words(second).startswith("1 Data")


def test_the_summary_gives_the_verdict_of_a_check(qapp):
    report = compose(
        only("checks/predicting-the-past", counts=COUNTS), SECTIONS, Results(), draw_now
    )
    assert Text("The past does not contradict this method.") in report.summary


def test_a_long_table_is_whole_in_the_appendix_and_the_workbook(qapp):
    counts = CountTable(("A",), 1800, 100.0 + np.arange(210)[None] % 7)
    project = only("data/counts", counts=counts)
    page = html_of(compose(project, SECTIONS, Results(), draw_now)).decode()
    chapters, appendix = page.split("<h2>Appendix</h2>")
    assert "Table A1, in the appendix, has all 210 rows" in chapters
    assert re.findall(r'<tr><td class="number">(\d+)<', appendix) == [*map(str, range(1800, 2010))]
    assert sheets_of(project, "data")["Every count"][4:] == [
        *map(list, enumerate(counts.counts[0], 1800))
    ]


def test_the_workbook_has_the_models_matrices():
    sheets = sheets_of(only(model=MODEL), "model/matrices")
    for name, matrix in (("Dispersal", dispersal_matrix), ("Correlation", correlation_matrix)):
        header, *rows = sheets[f"{name} matrix"][3:]
        assert header[1:] == [row[0] for row in rows] == list(MODEL.patches.names)
        assert np.array([row[1:] for row in rows]) == pytest.approx(matrix(MODEL))


def test_a_heat_map_saves_in_light_colours_as_png_svg_and_pdf(app, tmp_path):
    app.load(Project(counts=COUNTS), "data/plots")
    app.menu("Dark")
    plot = app.plot("Coverage")
    for suffix in ("png", "svg", "pdf"):
        with app.picking(tmp_path / f"a.{suffix}"):
            app.menu("Save image", within=plot.parent())
    image = QImage(tmp_path / "a.png")
    assert image.size() == plot.viewport().size() * 4
    assert image.pixelColor(2, 2).name() == "#ffffff"
    cell = image.pixelColor(image.width() // 2, image.height() // 4)
    assert cell.blue() > cell.red() + 30
    texts = {each.text for each in ElementTree.parse(tmp_path / "a.svg").iter()}
    assert texts >= set(NAMES)
    # Many viewers do not know strokes that keep their width, and draw them as blots.
    groups = ElementTree.parse(tmp_path / "a.svg").iterfind(".//{*}g[@stroke-width]")
    assert {line.get("vector-effect") for group in groups for line in group} == {None, "none"}
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_the_command_writes_a_report_with_no_display(text_file, tmp_path):
    counts = text_file("year,count\n" + "".join(f"{2000 + n},{90 - n + n % 3}\n" for n in range(9)))
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    command = [sys.executable, "-m", "metapva_gui", counts, "--report", tmp_path / "out.PDF"]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=True)
    assert b"missing" not in done.stderr
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "out.PDF").read_bytes())) > 3


@pytest.mark.parametrize(
    ("file", "out", "message"),
    [
        ("absent.csv", "a.pdf", "cannot be opened"),
        ("counts.csv", "a.doc", "must end in .docx, .pdf"),
        ("counts.csv", "nowhere/a.xlsx", "could not be saved"),
        ("counts.csv", "counts.csv", "would replace"),
    ],
)
def test_the_command_refuses_with_one_message(text_file, tmp_path, capsys, file, out, message):
    text_file("year,count\n2000,5\n2001,7\n")
    assert main([str(tmp_path / file), "--report", str(tmp_path / out)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in tmp_path.iterdir()] == ["counts.csv"]
