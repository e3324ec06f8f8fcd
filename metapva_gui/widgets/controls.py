"""Input fields that behave well in a scrolling form."""

import math

from PySide6.QtCore import QEvent, QLocale, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QValidator
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QSizePolicy, QWidget

from metapva_engine.notices import InputError
from metapva_gui.widgets.basics import tooltip

Key = QKeySequence.StandardKey


class NumberBox(QDoubleSpinBox):
    """Shows only the decimals that it needs, and takes effect on Enter or on leaving."""

    def __init__(self, low: float, high: float, decimals: int = 0, suffix: str = "") -> None:
        super().__init__()
        # Results are written with a decimal point, so options are too.
        self.setLocale(QLocale.c())
        self.setDecimals(decimals)
        self.setRange(low, high)
        self.setSuffix(suffix)
        self.setKeyboardTracking(False)

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{self.decimals()}f}"
        return text.rstrip("0").rstrip(".") if "." in text else text

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        # Left to Qt, a decimal comma is swallowed and 0,5 becomes 5.
        if "," in text:
            return QValidator.State.Intermediate, text, position
        return super().validate(text.replace("−", "-"), position)

    def fixup(self, text: str) -> str:
        """Read 0,5 as a half. 1,500 could be either of two numbers, and is not taken."""
        whole, _, fraction = text.removesuffix(self.suffix()).partition(",")
        ambiguous = len(fraction) == 3 and whole.strip("-0")
        return text if ambiguous else text.replace(",", ".")


def parse_number(text: str) -> float | None:
    try:
        number = float(text.replace("−", "-")) if text.strip() else None
    except ValueError:
        number = math.nan
    if number is not None and not math.isfinite(number):
        raise InputError(f"“{text}” is not a plain number. Write it like 1500 or 0.5.")
    return number


def combo_box() -> QComboBox:
    box = QComboBox(maxVisibleItems=20)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return box


def prepare_field(field: QWidget, name: str, tip: str) -> None:
    """Name a field for screen readers, explain it, and let it shrink to the panel."""
    field.setAccessibleName(name)
    field.setToolTip(tooltip(tip))
    field.setSizePolicy(QSizePolicy.Policy.Ignored, field.sizePolicy().verticalPolicy())
    if isinstance(field, QComboBox | QDoubleSpinBox):
        field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        field.installEventFilter(_FieldManners(field))


class _FieldManners(QObject):
    """Scrolling past a field leaves it alone, and Undo reaches the project, not the field."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        passing = event.type() == QEvent.Type.Wheel and not watched.property("focus")
        undoing = (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and (event.matches(Key.Undo) or event.matches(Key.Redo))
        )
        if passing or undoing:
            event.ignore()
        return passing or undoing
