"""The import dialog's options, each overriding one guess."""

import calendar
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from metapva_engine.importing import TABLE_PATTERNS, ImportOptions
from metapva_engine.importing.options import MOST_HEADER_ROWS, MOST_ROWS, RULE_NAMES, SEPARATORS
from metapva_engine.importing.reader import Attempt
from metapva_engine.importing.text import ENCODINGS
from metapva_gui.importing.row_filter import RowFilter
from metapva_gui.widgets.basics import button, filled, label
from metapva_gui.widgets.controls import combo_box, prepare_field
from metapva_gui.workspace import Workspace

LAYOUT_NAMES = {
    "long": "A row per count",
    "years-down": "Years down",
    "years-across": "Years across",
}
SEPARATOR_NAMES = {name: name.capitalize() for name in SEPARATORS}
TABLE_FILES = f"Tables ({TABLE_PATTERNS});;All files (*)"
WIDTH = 272
# Choices that only a question raises, shown afterwards so that the answer can be changed.
_ONCE_ANSWERED: tuple[tuple[str, str, str, dict[Any, str]], ...] = (
    (
        "After ±",
        "plus_minus",
        "A 95% limit is about two standard errors.",
        {"se": "A standard error", "limit": "A 95% limit"},
    ),
    (
        "k and m are",
        "suffixes",
        "Whether 43k is 43 or 43,000.",
        {"footnotes": "Footnotes", "multiples": "Thousands, millions"},
    ),
    (
        "Whole area",
        "overlap",
        "A site that holds the others is kept out of totals.",
        {True: "Holds the others", False: "Is separate"},
    ),
)

Offer = Callable[[Attempt], Mapping[Any, str]]


class ImportChoices(QWidget):
    """`changed` carries the new options. A site table needs none of the choices about counts."""

    changed = Signal(object)

    def __init__(self, workspace: Workspace, options: ImportOptions, *, for_counts: bool) -> None:
        super().__init__()
        self.options = options
        self._syncs: list[Callable[[Attempt], object]] = []
        self.setFixedWidth(WIDTH)
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self._form.setSpacing(5)
        self._add_table_choices(workspace, for_counts)
        if for_counts:
            self._add_meaning_choices(workspace)
        self._add_value_choices(for_counts)
        self._add_text_choices()
        self._form.addRow(button("Guess everything again", self._forget))

    def show_attempt(self, attempt: Attempt) -> None:
        for sync in self._syncs:
            sync(attempt)

    def adopt(self, options: ImportOptions) -> None:
        self.options = options
        self.changed.emit(options)

    def _set(self, name: str, value: Any) -> None:
        if value != getattr(self.options, name):
            # Rows and columns chosen on one sheet mean nothing on another.
            kept = ImportOptions(missing=self.options.missing) if name == "sheet" else self.options
            self.adopt(replace(kept, **{name: value}))

    def _forget(self) -> None:
        self.adopt(ImportOptions())

    def _add_table_choices(self, workspace: Workspace, for_counts: bool) -> None:
        self._choice("Sheet", "The sheet of the workbook to read.", "sheet", _sheets)
        self._header_rows()
        if for_counts:
            tip = "A row for each site and year; a column for each site; or a column for each year."
            self._choice("Layout", tip, "layout", _layouts)
        rows = RowFilter(workspace, lambda: self.options.where)
        rows.changed.connect(lambda where: self._set("where", where))
        self._form.addRow("Filter rows", rows.column)
        self._form.addRow(rows)
        self._syncs.append(rows.show_attempt)

    def _add_value_choices(self, for_counts: bool) -> None:
        self._missing_codes()
        marks = {None: "Automatic", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
        tip = "Settles whether 1.234 is a little over one or over a thousand."
        self._choice("Decimal mark", tip, "decimal", lambda _: marks)
        if not for_counts:
            return
        scales = {
            None: "Counts, unless doubtful",
            False: "Counts or an index",
            True: "Natural logs",
        }
        tip = "Logs are turned back into counts. Left as they are, they would flatten every trend."
        self._choice("Values are", tip, "logged", lambda _: scales)
        years = {None: "Automatic", True: "98 means 1998", False: "Numbered 1, 2, 3"}
        tip = "Whether two digits are a calendar year or a year of the study. Only dates change."
        self._choice("Short years", tip, "two_digit_years", lambda _: years)
        tip = "What to do when one site and year has different counts. Exact repeats always merge."
        self._choice("Counted twice", tip, "duplicates", lambda _: {None: "Ask", **RULE_NAMES})
        tip = "Keep rows or columns that look like totals. A true total would count animals twice."
        self._check("Keep totals as sites", tip, "keep_totals")
        tip = "Take 999 and the like as real counts, where they look like codes for not counted."
        self._check("999 is a real count", tip, "keep_nines")
        tip = "Leave out rows that have numbers but no year or no site, instead of asking."
        self._check("Skip rows with no year or site", tip, "skip_unplaced")

    def _add_meaning_choices(self, workspace: Workspace) -> None:
        kinds = {
            None: "Automatic",
            False: "Places, to be added",
            True: "Measures of one population",
        }
        tip = "Indices, or two ways of counting one herd, share a trend but must not be added."
        self._choice("Sites are", tip, "indices", lambda _: kinds)
        columns = {
            None: "Automatic",
            "sites": "Sites",
            "units": "Units, such as species",
            "visits": "Repeat visits",
        }
        tip = "Sites are added together. Units are assessed alone. Of visits, the largest is taken."
        self._choice("Columns are", tip, "columns_are", _offered(columns, _has_several_counts))
        rules = {None: "Automatic", "zero": "Zero", "blank": "Not counted"}
        rules["zero-everywhere"] = "Zero, at unlisted sites too"
        tip = "What it means when a species has no row at a site that was surveyed that year."
        self._choice("Missing rows", tip, "absent", _offered(rules, _has_years_down))
        months = {n or None: name or "Automatic" for n, name in enumerate(calendar.month_name)}
        tip = "With a start in July, December 1998 and the January after it are both 1998."
        self._choice("Season start", tip, "season_start", _offered(months, _has_years_down))
        self._error_file(workspace)
        for title, name, tip, values in _ONCE_ANSWERED:
            self._choice(title, tip, name, _once_answered(name, values))

    def _error_file(self, workspace: Workspace) -> None:
        field = combo_box()
        tip = (
            "A second table, shaped like the counts. One named like them with _se is found unasked."
        )
        prepare_field(field, "Error table", tip)

        def sync(_: Attempt) -> None:
            chosen = self.options.errors
            field.clear()
            field.addItems(
                ["Automatic", "None", "Choose a file…", *[Path(chosen or "").name] * bool(chosen)]
            )
            field.setCurrentIndex(3 if chosen else int(chosen == ""))

        def choose(row: int) -> None:
            if row < 2:
                self._set("errors", "" if row else None)
            elif row == 2 and (path := workspace.ask_file_to_open("Error table", TABLE_FILES)):
                self._set("errors", str(path.absolute()))
            sync(Attempt(self.options))

        field.activated.connect(choose)
        self._form.addRow("Error table", field)
        self._syncs.append(sync)
        scales = {None: "Automatic", False: "In the counts' units", True: "On the log scale"}
        tip = "A standard error of 0.2 on the log scale is about a fifth of the count."
        self._choice("Errors are", tip, "log_errors", _offered(scales, _has_errors))

    def _add_text_choices(self) -> None:
        tip = "Change this if accents or other scripts look wrong."
        self._choice("Encoding", tip, "encoding", lambda a: _of_text(a, "encoding", ENCODINGS))
        tip = "What lies between the cells of a line."
        self._choice(
            "Separator", tip, "separator", lambda a: _of_text(a, "separator", SEPARATOR_NAMES)
        )

    def _choice(self, title: str, tip: str, name: str, offer: Offer) -> None:
        field = combo_box()
        prepare_field(field, title, tip)
        values: list[Any] = []

        def sync(attempt: Attempt) -> None:
            offered, value = dict(offer(attempt)), getattr(self.options, name)
            self._form.setRowVisible(field, bool(offered))
            offered.setdefault(value, str(value))
            values[:] = offered
            field.clear()
            field.addItems(list(offered.values()))
            field.setCurrentIndex(values.index(value))
            field.view().setMinimumWidth(min(field.view().sizeHintForColumn(0) + 30, 500))

        field.activated.connect(lambda row: self._set(name, values[row]))
        self._form.addRow(title, field)
        self._syncs.append(sync)

    def _check(self, title: str, tip: str, name: str) -> None:
        field = QCheckBox(title)
        prepare_field(field, title, tip)
        field.clicked.connect(lambda ticked: self._set(name, ticked))
        self._form.addRow(field)
        self._syncs.append(lambda _: field.setChecked(getattr(self.options, name)))

    def _missing_codes(self) -> None:
        field = QLineEdit(placeholderText="such as 999; absent")
        tip = "Codes that mean not counted, with semicolons between. NA, dashes and -99 always do."
        prepare_field(field, "Not counted", tip)

        def edit() -> None:
            if field.isModified():
                codes = (code.strip() for code in field.text().split(";"))
                self._set("missing", tuple(filter(None, codes)))

        field.editingFinished.connect(edit)
        self._form.addRow("Not counted", field)
        self._syncs.append(lambda _: field.setText("; ".join(self.options.missing)))

    def _header_rows(self) -> None:
        first, last = (QSpinBox(maximum=MOST_ROWS) for _ in range(2))
        prepare_field(first, "First header row", "The row of column names. Rows above are ignored.")
        prepare_field(
            last, "Last header row", "For a header of several rows. The data start below."
        )
        for field in (first, last):
            field.setKeyboardTracking(False)
            field.setSpecialValueText("none")
            field.setAlignment(Qt.AlignmentFlag.AlignLeft)

        def end_at(row: int) -> None:
            start = min(max(first.value(), row - MOST_HEADER_ROWS + 1, 1), row)
            self._set("header", (start, row))

        def sync(attempt: Attempt) -> None:
            rows = attempt.frame.header if attempt.frame else ()
            shown = self.options.header or ((rows[0] + 1, rows[-1] + 1) if rows else (0, 0))
            for field, row in zip((first, last), shown, strict=True):
                with QSignalBlocker(field):
                    field.setValue(row)

        first.valueChanged.connect(lambda row: self._set("header", (row, row)))
        last.valueChanged.connect(end_at)
        line = filled(QHBoxLayout(), first, label("to", wrap=False), last, gap=4)
        line.setStretch(0, 1)
        line.setStretch(2, 1)
        self._form.addRow("Header rows", line)
        self._syncs.append(sync)


def _offered(values: Mapping[Any, str], applies: Callable[[Attempt], bool]) -> Offer:
    return lambda attempt: values if applies(attempt) else {}


def _once_answered(name: str, values: Mapping[Any, str]) -> Offer:
    return _offered({None: "Ask", **values}, lambda a: getattr(a.options, name) is not None)


def _has_years_down(attempt: Attempt) -> bool:
    return attempt.layout is None or attempt.layout.name != "years-across"


def _has_several_counts(attempt: Attempt) -> bool:
    return _has_years_down(attempt) and bool(attempt.layout and attempt.layout.counts[1:])


def _has_errors(attempt: Attempt) -> bool:
    is_chosen = attempt.options.log_errors is not None
    return is_chosen or bool(attempt.imported and "log_error" in attempt.imported.table.layers)


def _guessed(name: str | None, chosen: object) -> dict[Any, str]:
    return {None: f"{name} (guess)" if name and chosen is None else "Automatic"}


def _sheets(attempt: Attempt) -> Mapping[Any, str]:
    sheet, chosen = attempt.sheet, attempt.options.sheet
    if not (sheet and sheet.sheet_names):
        return _guessed(None, chosen) if chosen else {}
    return _guessed(sheet.name, chosen) | {name: name for name in sheet.sheet_names}


def _layouts(attempt: Attempt) -> Mapping[Any, str]:
    found = LAYOUT_NAMES[attempt.layout.name] if attempt.layout else None
    return _guessed(found, attempt.options.layout) | LAYOUT_NAMES


def _of_text(attempt: Attempt, name: str, titles: Mapping[str, str]) -> Mapping[Any, str]:
    """A choice that workbooks do not need."""
    if attempt.sheet and attempt.sheet.sheet_names:
        return {}
    found = titles.get(getattr(attempt.sheet, name, ""))
    return {**_guessed(found, getattr(attempt.options, name)), **titles}
