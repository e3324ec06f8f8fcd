"""The metapopulation model."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Model:
    pass
