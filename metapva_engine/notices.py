"""What the engine tells users besides numbers: notices, refusals and their remedies."""

import math
from collections.abc import Collection, Hashable
from dataclasses import dataclass
from functools import cache
from typing import Literal, Union, cast, get_args, get_origin, get_type_hints

Severity = Literal["note", "warning", "error"]


@dataclass(frozen=True)
class Remedy:
    """A way out, shown as a link: settings to adopt, a place to go, or both.

    `settings` replaces the project's section of the same type. `place` is a page's or tab's key.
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
        """The same message and remedies, to show beside a result."""
        return Notice(str(self), severity, remedies=self.remedies)


def require_range(name: str, value: float | None, low: float, high: float) -> None:
    """Refuse a value outside the closed range. None, for "not set", passes."""
    if value is not None and not (math.isfinite(value) and low <= value <= high):
        raise InputError(f"{name} must be from {low:,.12g} to {high:,.12g}, not {value:,.12g}.")


def require_choice(name: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}.")


def require_choices(options: object) -> None:
    """Refuse a value that is not among those its field's `Literal` lists."""
    for name, choices in _choices_of(cast(Hashable, type(options))):
        require_choice(f"“{name}”", getattr(options, name), choices)


@cache
def _choices_of(kind: Hashable) -> list[tuple[str, tuple[object, ...]]]:
    found = []
    for name, hint in get_type_hints(kind).items():
        is_optional = get_origin(hint) is Union
        listed = get_args(hint)[0] if is_optional else hint
        if get_origin(listed) is Literal:
            found.append((name, (*get_args(listed), *[None] * is_optional)))
    return found
