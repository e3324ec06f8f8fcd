"""Any supported file as a sheet. The kind of file is told from its content, not its name."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from metapva_engine import phrases
from metapva_engine.files import read_file
from metapva_engine.importing.darwin_core import archive_sheet
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.sheet import MOST_MEGABYTES, Sheet
from metapva_engine.importing.text import text_sheet
from metapva_engine.importing.workbook import Workbook, is_workbook, plain_archive, refusing_damage
from metapva_engine.notices import InputError, Notice

TABLE_PATTERNS = "*.csv *.tsv *.txt *.dat *.tab *.prn *.xlsx *.xlsm *.xls *.ods *.zip"
_DAMAGED_ZIP = "The zip file is damaged, or protected by a password. Unpack it, or fetch it again."


def read_sheet(
    path: str | Path,
    options: ImportOptions = ImportOptions(),
    suits: Callable[[Sheet], bool] = lambda sheet: bool(sheet.rows),
) -> Sheet:
    """The cells of a text file, or of a workbook's chosen sheet, or else its first that suits."""
    content = read_file(Path(path), most_megabytes=MOST_MEGABYTES)
    if archive := plain_archive(content):
        with refusing_damage(_DAMAGED_ZIP):
            sheet = archive_sheet(archive, options)
    elif not is_workbook(content):
        sheet = text_sheet(content, options)
    elif options.sheet is None:
        sheet = _first_suitable(Workbook(content), suits)
    else:
        sheet = Workbook(content).sheet(options.sheet)
    if not sheet.rows and len(sheet.sheet_names) < 2:
        raise InputError(f"“{Path(path).name}” is empty. Save or export it again.")
    return sheet


def _first_suitable(book: Workbook, suits: Callable[[Sheet], bool]) -> Sheet:
    sheets = map(book.sheet, book.names)
    chosen = next(filter(suits, sheets), None) or book.sheet(book.names[0])
    rivals: list[str] = []
    for name in book.names[book.names.index(chosen.name) + 1 :]:
        # A sheet that is not wanted cannot be a reason to refuse the file.
        with suppress(InputError):
            rivals += [name] if suits(book.sheet(name)) else []
    if len(book.names) == 1:
        return chosen
    others = phrases.listing([f"“{name}”" for name in book.names if name != chosen.name])
    text = f"Only the sheet “{chosen.name}” was read, and not {others}."
    notice = Notice(text, "warning" if rivals else "note")
    return replace(chosen, rivals=tuple(rivals), notices=(notice, *chosen.notices))
