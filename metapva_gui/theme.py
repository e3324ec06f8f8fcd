"""Colours, light and dark. Data colours are Okabe–Ito, safe for colour-blind readers."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from metapva_gui.bundled import RESOURCES

THEME_CHOICES = ("System", "Light", "Dark")


@dataclass(frozen=True, kw_only=True)
class Theme:
    page: str
    card: str
    sidebar: str
    border: str
    control_border: str
    text: str
    muted: str
    accent: str
    danger: str
    note: str
    note_border: str
    warning: str
    warning_border: str
    error: str
    error_border: str
    error_text: str
    categories: tuple[str, ...]

    def category(self, index: int) -> str:
        return self.categories[index % len(self.categories)]


LIGHT = Theme(
    page="#f3f5f7",
    card="#ffffff",
    sidebar="#17313b",
    border="#dde2e7",
    control_border="#bcc5cd",
    text="#1c262e",
    muted="#5a6772",
    accent="#0b6e8a",
    danger="#d55e00",
    note="#e9f3f7",
    note_border="#c3dde6",
    warning="#fff6df",
    warning_border="#ecd08a",
    error="#fdecea",
    error_border="#eeb1a8",
    error_text="#b3261e",
    categories=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#6b6b6b"),
)
DARK = Theme(
    page="#161c21",
    card="#20282f",
    sidebar="#0f2027",
    border="#343f48",
    control_border="#4d5b66",
    text="#e5eaee",
    muted="#9facb7",
    accent="#5cc0dd",
    danger="#f08a3c",
    note="#1c333d",
    note_border="#2b505f",
    warning="#3a3219",
    warning_border="#6a5a26",
    error="#402422",
    error_border="#7a3d37",
    error_text="#ff9d92",
    categories=("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#d55e00", "#bbbbbb"),
)


def translucent(colour: str, opacity: float) -> QColor:
    faded = QColor(colour)
    faded.setAlphaF(opacity)
    return faded


class Appearance(QObject):
    """Dresses one window in the chosen theme, and follows the system unless told otherwise."""

    changed = Signal()

    def __init__(self, window: QWidget, choice: str) -> None:
        super().__init__(window)
        self._window = window
        self.choice = choice if choice in THEME_CHOICES else "System"
        self.theme = LIGHT
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    def choose(self, choice: str) -> None:
        self.choice = choice
        self._apply()

    def _apply(self) -> None:
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = self.choice == "Dark" or (self.choice == "System" and system_is_dark)
        self.theme = DARK if dark else LIGHT
        QApplication.setPalette(_palette(self.theme))
        sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
        values = {**asdict(self.theme), "resources": RESOURCES.as_posix()}
        self._window.setStyleSheet(sheet.substitute(values))
        self.changed.emit()


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.card), QColor(theme.page))
    colours = {
        theme.text: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        theme.card: (role.Base, role.ToolTipBase, role.HighlightedText),
        theme.page: (role.AlternateBase,),
        theme.accent: (role.Highlight, role.Link, role.LinkVisited, role.Accent),
        theme.muted: (role.PlaceholderText,),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in colours[theme.text]:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.muted))
    return palette
