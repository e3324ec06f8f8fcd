"""The user's choices for fitting several populations."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    pass
