"""The user's actions and plans."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ActionOptions:
    pass
