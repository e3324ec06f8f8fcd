"""The user's choices for comparing trends and periods."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TrendOptions:
    pass
