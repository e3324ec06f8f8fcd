"""The lines of a RAMAS file and of its side files, with messages that name the line at fault."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PureWindowsPath
from typing import TypeVar

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.files import read_file
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

T = TypeVar("T")

MOST_MEGABYTES, MOST_SIDE_MEGABYTES = 200, 2
LARGEST = 1e15
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
SIDE_FILE = re.compile(r".*\.([a-z]ch|txt)", re.IGNORECASE)


@dataclass(frozen=True)
class Text:
    """A line, or one field of it."""

    text: str
    line: int
    file: str

    def fault(self, problem: str) -> InputError:
        return InputError(
            f"Line {self.line:,} of “{self.file}”: {problem} Correct it in RAMAS, or in a text "
            "editor, and open the file again."
        )

    def unlike(self, what: str, wanted: str) -> InputError:
        shown = "".join(filter(str.isprintable, self.text[:40]))
        return self.fault(f"{what} must be {wanted}, not “{shown}”.")

    def fields(self, separator: str | None = ",") -> list["Text"]:
        return [Text(each.strip(), self.line, self.file) for each in self.text.split(separator)]

    def field(self, index: int, separator: str | None = ",") -> "Text":
        """Blank if there are not so many."""
        fields = self.fields(separator)
        return fields[index] if index < len(fields) else Text("", self.line, self.file)

    def has(self, word: str) -> bool:
        return word.casefold() in self.text.casefold()

    def number(self, what: str, low: float = 0, high: float = LARGEST) -> float:
        """A blank is 0."""
        value = float(self.text) if NUMBER.fullmatch(self.text) else math.nan if self.text else 0
        if not low <= value <= high:
            limits = f" from {low:,.12g} to {high:,.12g}" if high < LARGEST else ""
            raise self.unlike(what, f"a number{limits or ', 0 or more' * (low == 0)}")
        return float(value)

    def whole(self, what: str, low: float = 0, high: float = 1e9) -> int:
        if (value := self.number(what, low, high)) % 1:
            raise self.unlike(what, "a whole number")
        return int(value)

    def row(self, what: str, count: int, low: float = 0, high: float = LARGEST) -> Floats:
        words = self.text.replace(",", " ").split()
        if len(words) != count:
            raise self.fault(f"{what} must have {count:,} numbers, not {len(words):,}.")
        values = {
            word: Text(word, self.line, self.file).number(f"number {place} of {what}", low, high)
            for word, place in dict(zip(words[::-1], range(count, 0, -1), strict=True)).items()
        }
        return np.array([values[word] for word in words])

    def choice(self, what: str, choices: dict[str, T]) -> T:
        """That of the first key with which the text starts."""
        for start, value in choices.items():
            if self.text.casefold().startswith(start.casefold()):
                return value
        raise self.unlike(what, "one of " + ", ".join(choices))

    def flag(self, what: str) -> bool:
        return self.choice(what, {"TRUE": True, "FALSE": False, "Yes": True, "No": False})


class Lines:
    """Read in order. Blank lines count."""

    def __init__(self, path: Path, most_megabytes: int = MOST_MEGABYTES) -> None:
        content = read_file(path, most_megabytes=most_megabytes).removeprefix(b"\xef\xbb\xbf")
        # Bytes are split first, since some Latin-1 letters end a line of text too.
        self._lines = content.rstrip(b"\x1a").splitlines()
        self._file, self.read = path.name, 0

    @property
    def left(self) -> int:
        return len(self._lines) - self.read

    def peek(self) -> Text:
        line = self._lines[self.read].decode("latin-1").strip() if self.left else ""
        return Text(line, self.read + 1, self._file)

    def next(self, what: str) -> Text:
        report_progress()
        if not self.left:
            raise InputError(
                f"“{self._file}” ends at line {self.read:,}, before {what}. It may have been cut "
                "short: save or copy it again."
            )
        text = self.peek()
        self.read += 1
        return text

    def heading(self, title: str) -> Text:
        if not (text := self.next(f"“{title}”")).has(title):
            raise text.unlike("this line", f"the heading “{title}”")
        return text

    def row(self, what: str, count: int, low: float = 0, high: float = LARGEST) -> Floats:
        return self.next(what).row(what, count, low, high)

    def matrix(
        self, what: str, rows: int, columns: int, low: float = 0, high: float = LARGEST
    ) -> Floats:
        return np.array(
            [self.row(f"row {row + 1} of {what}", columns, low, high) for row in range(rows)]
        )


class SideFiles:
    """Those in the model's own folder. Nothing outside it is opened, whatever the file asks."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self.missing: dict[str, None] = {}
        self.unclear: dict[str, None] = {}
        self.used: dict[str, None] = {}

    def series(self, field: Text, what: str, high: float = LARGEST) -> tuple[float, ...]:
        """The field's own number, or the numbers of the file that it names; none if unreadable."""
        if not self.is_named(field):
            return (field.number(what, 0, high),)
        if (path := self._find(PureWindowsPath(field.text))) is None:
            self.missing[field.text] = None
            return ()
        lines, values = Lines(path, MOST_SIDE_MEGABYTES), []
        while lines.left:
            values.append(lines.next(what))
        while values and not values[-1].text:
            values.pop()
        if not values or any(NUMBER.fullmatch(each.field(1, None).text) for each in values):
            self.unclear[path.name] = None
            return ()
        self.used[path.suffix.upper()] = None
        return tuple(each.field(0, None).number(what, 0, high) for each in values)

    @staticmethod
    def is_named(field: Text) -> bool:
        return bool(SIDE_FILE.fullmatch(field.text))

    def _find(self, named: PureWindowsPath) -> Path | None:
        """By its name alone, in any case. A link that leads elsewhere does not count."""
        path = self._listing.get(named.name.casefold())
        is_here = path and path.is_file() and path.resolve().parent == self._folder
        return path if is_here else None

    @cached_property
    def _listing(self) -> dict[str, Path]:
        try:
            return {each.name.casefold(): each for each in sorted(self._folder.iterdir())}
        except OSError:
            return {}
