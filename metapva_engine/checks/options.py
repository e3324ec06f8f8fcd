"""The user's choices for the simulation studies."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class CheckOptions:
    pass
