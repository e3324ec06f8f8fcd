"""Cells of xlsx, xls and ods files, their errors, and the limits on their size."""

import datetime
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from metapva_engine import InputError, read_counts
from metapva_engine.importing import zipped
from tests.tables import table_of, texts


def test_workbook_numbers_dates_and_errors(tmp_path):
    with xlsxwriter.Workbook(
        path := tmp_path / "a.xlsx", {"default_date_format": "d mmm yy"}
    ) as book:
        page = book.add_worksheet()
        page.write_column(
            0, 0, ["Date", *(datetime.date(year, 5, 1) for year in (2000, 2001, 2002))]
        )
        page.write_column(0, 1, ["A", 1.234, 50])
        page.write_formula(3, 1, "=1/0", None, "#DIV/0!")
    imported = read_counts(path)
    assert imported.table == table_of({"A": [1.234, 50, None]})
    assert "blank: B4" in texts(imported.source.notices)


def write_ods(path, rows_xml):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{rows_xml}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_row(cells, rows=1, columns=1):
    cell = (
        f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string">'
        "<text:p>{}</text:p></table:table-cell>"
    )
    filled = (
        "".join(map(cell.format, cells)) + '<table:table-cell table:number-columns-repeated="999"/>'
    )
    return f'<table:table-row table:number-rows-repeated="{rows}">{filled}</table:table-row>'


def test_an_ods_file(tmp_path):
    rows = "".join(map(ods_row, [["Year", "A"], [2000, 5], [2001, 6]])) + ods_row([], 1_048_000)
    assert read_counts(write_ods(tmp_path / "a.ods", rows)).table == table_of({"A": [5, 6]})


def test_workbooks_that_would_exhaust_the_memory_are_refused(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(far := tmp_path / "far.xlsx") as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["Year", "A"])
        page.write(900_000, 16_000, "stray")
    repeated = write_ods(tmp_path / "a.ods", ods_row([5], 900_000, 16_000))
    for path in (far, repeated):
        with pytest.raises(InputError, match="limit of 50,000,000 cells"):
            read_counts(path)
    monkeypatch.setattr(zipped, "MOST_UNPACKED_MEGABYTES", 1)
    with zipfile.ZipFile(far, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 2**21)
    with pytest.raises(InputError, match="unpacks to over"):
        read_counts(far)


@pytest.mark.parametrize("name", ["simulated.xls", "simulated-small.xls"])
def test_an_xls_file_and_its_errors(name):
    """Written with xlwt 1.3, and checked with xlrd. D7 is a formula whose result was set to #REF!.

    The small file holds the same records in 64-byte sectors, as streams under 4 kB may be.
    """
    imported = read_counts(Path(__file__).with_name(name))
    counts = {"Río Ñuble": [120, None, 0, 95, 1500], "Elk Creek": [1.234, 50, None, None, 70]}
    assert imported.table == table_of(counts, 1998)
    assert "blank: C5, D6 and D7." in texts(imported.source.notices)


@pytest.mark.parametrize(
    ("attributes", "shown"),
    [
        ('office:value-type="string" office:string-value="" calcext:value-type="error"', "#N/A"),
        ('office:value-type="float" office:value="0"', "#DIV/0!"),
        ('table:formula="of:=SQRT(-1)"', "Err:502"),
    ],
)
def test_errors_in_an_ods_file_are_named_and_never_zero(tmp_path, attributes, shown):
    error = (
        f'<table:table-cell table:number-columns-repeated="2" {attributes}>'
        f"<text:p>{shown}</text:p></table:table-cell>"
    )
    spoilt = ods_row([2001]).replace("</table:table-cell>", "</table:table-cell>" + error)
    rows = ods_row([], 2) + ods_row(["Year", "A", "B"]) + ods_row([2000, 5, 0]) + spoilt
    imported = read_counts(write_ods(tmp_path / "a.ods", rows + ods_row([2002, 6, 7])))
    assert imported.table == table_of({"A": [5, None, 6], "B": [0, None, 7]})
    assert "blank: B5 and C5." in texts(imported.source.notices)


def test_formulas_with_no_saved_value_are_named(tmp_path, monkeypatch):
    monkeypatch.setattr(zipped, "CHUNK_BYTES", 100)
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        page = book.add_worksheet()
        page.write_column(0, 0, ["Year", *range(2000, 2009)])
        page.write(0, 1, "A")
        for row in range(1, 10):
            page.write_formula(row, 1, "=2+3", None, 5 if row in (1, 9) else "")
    imported = read_counts(path)
    assert imported.table == table_of({"A": [5, *[None] * 7, 5]})
    assert "blank: B3, B4, B5, B6, B7 and 2 more.\nB3" in texts(imported.source.notices)


HTML_ROWS = "<tr>\n <th>Year</th><th>A</th></tr>\n<tr><td>2001</td><td>1,200</td></tr>"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        f"<!DOCTYPE html>\n<html><body><table>{HTML_ROWS}</table></body></html>",
        f'\r\n<TABLE border="1">{HTML_ROWS.upper()}</TABLE>',
        f"MIME-Version: 1.0\n\n<table>{HTML_ROWS}</table>",
        '<?xml version="1.0"?>\n<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>',
    ],
    ids=["page", "bare table", "web archive", "Excel 2003 XML"],
)
def test_markup_named_xls_is_refused_for_what_it_is(tmp_path, text, encoding):
    (path := tmp_path / "export.xls").write_text(text, encoding=encoding)
    with pytest.raises(InputError, match=r"web page or XML.*save it as xlsx or CSV"):
        read_counts(path)


def test_a_site_named_like_markup_is_still_a_site(text_file):
    imported = read_counts(text_file("<html>,Year\n5,2001\n6,2002\n8,2003\n"))
    assert imported.table == table_of({"<html>": [5, 6, 8]}, 2001)
