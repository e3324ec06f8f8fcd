"""The user's choices for running a model."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    pass
