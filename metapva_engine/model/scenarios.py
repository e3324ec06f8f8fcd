"""Named models, kept for comparison."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Scenarios:
    pass
