import io
import re
import zipfile
from collections import Counter
from dataclasses import replace

import docx
import numpy as np
import pytest
from docx.oxml.ns import qn

from metapva_engine import CountTable, Project, SeriesOptions, phrases
from metapva_engine.findings import Column, Table
from metapva_engine.notices import Notice
from metapva_engine.report.citations import DOIS, REFERENCES
from metapva_gui.app import main
from metapva_gui.pages.table import SECTIONS
from metapva_gui.report.blocks import Figures, Report, Text
from metapva_gui.report.compose import compose
from metapva_gui.report.figures import draw_now
from metapva_gui.report.repeats import Said, footnoted, grouped
from metapva_gui.report.results import Results
from metapva_gui.report.word import word_of
from tests.gui.test_report import COUNTS, NAMES, only, save

ALL_SITES = SeriesOptions(total="all-sites", generation_time=4)


def text_of(element):
    """python-docx's own `text` passes over fields."""
    return "".join(each.text or "" for each in element.iter(qn("w:t")))


def styled(document, name):
    key = document.styles[name].style_id
    return [text_of(each) for each in document.element.iter(qn("w:p")) if each.style == key]


def rows_of(table):
    return [[text_of(cell) for cell in row.tc_lst] for row in table._tbl.tr_lst]


def opened(*blocks, title="Title"):
    return docx.Document(io.BytesIO(word_of(Report(title, "", (), blocks, ()), "letter")))


def composed(project):
    report = compose(project, SECTIONS, Results(), draw_now)
    assert not report.missing
    return report


def tables_of(report):
    return {x.title.partition(". ")[2]: x for x in report.body if isinstance(x, Table)}


def test_the_window_saves_real_headings_tables_and_captions(app, tmp_path):
    app.load(only("data/sites", "estimate/trend", counts=COUNTS), "Estimate")
    trend = app.sentence()
    app.page("Report")
    app.type("Title", "<i>A</i> & B")
    document = docx.Document(save(app, "Save Word…", tmp_path / "a.docx"))
    assert styled(document, "Title") == [document.core_properties.title] == ["<i>A</i> & B"]
    assert styled(document, "Heading 1")[:4] == ["Summary", "1  Data", "2  Estimate", "Methods"]
    assert trend in [each.text for each in document.paragraphs]
    (sites,) = [each for each in document.tables if rows_of(each)[0][0] == "Site"]
    assert [row[0] for row in rows_of(sites)[1:]] == list(NAMES)
    assert len(sites._tbl.xpath("w:tr/w:trPr/w:tblHeader")) == 1
    labels = [each.partition(".")[0] for each in styled(document, "Caption")]
    assert labels[:3] == ["Table 1", "Figure 1", "Table 2"]
    fields = [each.split()[:2] for each in document.element.xpath("//w:fldSimple/@w:instr")]
    assert fields[:3] == [["SEQ", "Table"], ["SEQ", "Figure"], ["SEQ", "Table"]]
    assert len(document.inline_shapes) == sum(each.startswith("Figure") for each in labels)


def test_the_command_writes_word_with_no_list_of_unused_columns(qapp, text_file, tmp_path):
    rows = "".join(f"{2000 + n},A,{90 - n + n % 3},fair\n" for n in range(9))
    counts = text_file("year,site,count,weather\n" + rows)
    assert main([str(counts), "--report", str(tmp_path / "out.docx")]) == 0
    document = docx.Document(tmp_path / "out.docx")
    text = text_of(document.element)
    assert "Read counts from “count”" in text
    assert not re.search("Not used|weather|Not chosen", text)
    links = [each.target_ref for each in document.part.rels.values() if each.is_external]
    assert "https://doi.org/10.2307/1943004" in links
    assert DOIS.keys() <= REFERENCES.keys()


def test_odd_text_stays_text(qapp):
    names = ("</w:t>&amp;", "Table 9", "{ PAGE }", " two\nlines", "bell\x07", "half\ud800")
    table = Table("Table 1. Names", (Column("<Site>"),), tuple((name,) for name in names))
    blocks = (table, *map(Text, names), Notice("x", details=names))
    document = opened(*blocks, title="\x00" + "long " * 99)
    shown = [*names[:4], "bell\ufffd", "half\ufffd"]
    assert [cell.text for cell in document.tables[0].column_cells(0)] == ["<Site>", *shown]
    assert [each.text for each in document.paragraphs[1:7]] == shown
    assert len(document.element.xpath("//w:fldSimple")) == 1


def test_a_wide_table_loses_nothing_and_fits_the_page(qapp):
    columns = (Column("Site"), *(Column(f"Column{n}", "{:.0f}".format) for n in range(25)))
    rows = tuple((f"Site{r}", *(10**6 + 100 * r + n for n in range(25))) for r in range(70))
    pointer = Text("Table A1, in the appendix, has “Table 3”.", "pointer")
    document = opened(pointer, Table("Table A1. Wide", columns, rows))
    page = document.sections[0]
    cells = [cell for table in document.tables for row in rows_of(table)[1:] for cell in row[1:]]
    assert sorted(map(int, cells)) == [cell for row in rows for cell in row[1:]]
    for table in document.tables:
        width = sum(column.width for column in table.columns)
        assert width <= 1.001 * (page.page_width - page.left_margin - page.right_margin)
    (target,) = document.element.xpath("//w:bookmarkStart/@w:name")
    fields = document.element.xpath("//w:fldSimple/@w:instr")
    assert [each.split()[1] for each in fields if "REF" in each] == [target]


def test_the_file_does_not_carry_the_templates_traces(qapp):
    file = zipfile.ZipFile(io.BytesIO(word_of(Report("T", "", (), (), ()), "a4")))
    assert not [name for name in file.namelist() if "thumbnail" in name]
    assert b"python-docx" not in file.read("docProps/core.xml")


def test_each_site_has_one_risk(qapp):
    project = only("estimate/status", "risk/by-site", counts=COUNTS, series=ALL_SITES)
    risks = Counter(
        row[0]
        for table in tables_of(composed(project)).values()
        for row in table.rows
        for column, cell in zip(table.columns, row, strict=True)
        if column.show is phrases.probability and isinstance(cell, float)
    )
    assert [risks[name] for name in NAMES] == [1] * len(NAMES)


def test_a_baseline_brings_the_integrated_risk_back(qapp):
    project = only("risk/by-site", counts=COUNTS)
    table, _ = tables_of(
        composed(project.updated(replace(project.risk, baseline=(2000, 2005))))
    ).values()
    assert table.columns[-1].title == "Integrated risk"
    assert "Integrated risk" in table.note
    assert "If linked" not in table.note


def test_no_figure_or_sentence_comes_twice(qapp):
    keys = "estimate/trend", "risk/overview", "risk/table", "risk/data-support", "risk/red-list"
    report = composed(only(*keys, counts=COUNTS, series=ALL_SITES))
    blocks = (*report.summary, *report.body)
    titles = [x.title for each in blocks if isinstance(each, Figures) for _, x in each.labelled]
    assert titles.count("Data support for λ") == 1
    assert len(titles) == len(set(titles))
    methods = next(n for n, each in enumerate(report.body) if getattr(each, "starts_page", False))
    for part in (report.summary, report.body[:methods], report.body[methods:]):
        texts = [x.note if isinstance(x, Table) else getattr(x, "text", "") for x in part]
        said = Counter(each.rstrip(".") for text in texts for each in text.split(". "))
        assert [each for each in said if said[each] > 1 and len(each.split()) > 4] == []


def test_methods_that_cover_other_years_say_which(qapp):
    ages = np.zeros((*COUNTS.counts.shape, 4))
    ages[..., 2:] = 0.5
    project = only("estimate/side-by-side/methods", counts=replace(COUNTS, age_shares=ages))
    text = " ".join(each.text for each in composed(project).body if isinstance(each, Notice))
    # The counts end in 2019, and the oldest fish return at four.
    assert "broods of 2000–2015" in text
    assert "“Last 8 broods” covers just 2008–2015" in text


def test_a_long_list_of_sites_is_whole_in_the_appendix(qapp):
    names = tuple(f"Stream number {n}" for n in range(60))
    counts = np.full((60, 8), np.nan)
    counts[0] = 100 + np.arange(8) % 3
    report = composed(only("data/suspect-counts", counts=CountTable(names, 2000, counts)))
    appendix = report.body[report.body.index(Text("Appendix", "chapter", starts_page=True)) :]
    assert set(re.findall(r"Stream number \d+", appendix[2].text)) == set(names[1:])
    assert any("See List A1" in "".join(x.details) for x in report.body if isinstance(x, Notice))


def test_an_unticked_usual_section_is_named_and_no_other(qapp):
    project = Project(counts=COUNTS.select(sites=NAMES[:1]))
    report = composed(project.updated(project.report.ticking("estimate/diagnostics", False)))
    assert Text("The author left out “Does the model fit?”.") in report.body


@pytest.mark.parametrize(
    ("details", "expected"),
    [
        (("A: no counts", "B: 2 counts", "C: no counts"), ("A and C: no counts", "B: 2 counts")),
        (
            (
                "Big Ck. is zero in 1995. A zero has no log.",
                "B is zero in 1984. A zero has no log.",
            ),
            ("Big Ck. is zero in 1995. B is zero in 1984. A zero has no log.",),
        ),
        (
            ("1950: 18% of it was counted", "1951: under 1% of it was counted"),
            ("1950: 18% of it was counted", "1951: under 1%"),
        ),
        (
            ("Salmon R. Low. Fork", "Lemhi R. Low. Fork"),
            ("Salmon R. Low. Fork", "Lemhi R. Low. Fork"),
        ),
    ],
)
def test_details_that_end_alike_are_joined(details, expected):
    assert grouped(details) == expected


def test_a_name_with_stops_is_not_taken_for_a_repeated_sentence():
    said = Said()
    said.fresh("It is worst at Grande Ronde R. Up. Mainstem in 1990. This understates the risk.")
    again = "It is worst at Grande Ronde R. Low. Mainstem in 1991."
    assert said.fresh(f"{again} This understates the risk.") == again


def test_a_sentence_in_several_cells_becomes_a_note():
    why = "This needs a count in every year."
    rows = (("A", why), ("B", "Fine"), ("C", why))
    table = footnoted(Table("", (Column("Method"), Column("Why")), rows))
    assert [row[1] for row in table.rows] == ["Note 1", "Fine", "Note 1"]
    assert table.note == f"Note 1: {why}"
