"""The user's listing and recovery criteria."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class CriteriaOptions:
    pass
