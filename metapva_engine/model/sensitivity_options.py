"""The user's choices for asking where effort buys most."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SensitivityOptions:
    pass
