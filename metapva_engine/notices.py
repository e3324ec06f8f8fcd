"""What the engine tells users besides numbers: notices, refusals and their remedies."""

import math
from dataclasses import dataclass
from typing import Literal

Severity = Literal["note", "warning", "error"]


@dataclass(frozen=True)
class Remedy:
    """A way out, shown as a link: settings to adopt, a place to go, or both.

    `settings` replaces the project's section of the same type. `place` is "Page" or "Page/Tab".
    """

    label: str
    settings: object | None = None
    place: str = ""


@dataclass(frozen=True)
class Notice:
    """Plain text, never markup. `details` lists the sites, years or cells concerned."""

    text: str
    severity: Severity = "warning"
    details: tuple[str, ...] = ()
    remedies: tuple[Remedy, ...] = ()


class InputError(ValueError):
    """Input that cannot be used. The message names the place and says what to do."""

    def __init__(self, message: str, *remedies: Remedy) -> None:
        super().__init__(message)
        self.remedies = remedies

    def as_notice(self, severity: Severity = "error") -> Notice:
        return Notice(str(self), severity, remedies=self.remedies)


def require_range(name: str, value: float | None, low: float, high: float) -> None:
    """Refuse a value outside the closed range. None, for "not set", passes."""
    if value is not None and not (math.isfinite(value) and low <= value <= high):
        raise InputError(f"{name} must be from {low:,.12g} to {high:,.12g}, not {value:,.12g}.")
