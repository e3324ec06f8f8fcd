"""Releases, harvests and moves that are planned for given years."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.notices import InputError, require_choices, require_range

EventKind = Literal["release", "harvest", "move"]
LATEST_EVENT = 1_000_000


@dataclass(frozen=True, kw_only=True)
class Event:
    """It follows growth in `first_year`, and then `every` so many years up to `last_year`.

    Years count from the start. A blank `patch` is each patch, and blank stages are the first and
    the last. `amount` is a number of individuals, or with `is_share` a share of those present.
    A number is taken from the stages in proportion, and released into them evenly.
    """

    kind: EventKind = "release"
    patch: str = ""
    destination: str = ""
    amount: float = 10.0
    is_share: bool = False
    first_year: int = 1
    last_year: int = 1
    every: int = 1
    first_stage: str = ""
    last_stage: str = ""
    after_dispersal: bool = False

    def __post_init__(self) -> None:
        require_choices(self)
        is_capped = self.is_share and self.kind != "release"
        noun = f"The {'share' if self.is_share else 'number'} to {self.kind}"
        require_range(noun, self.amount, 0, 1 if is_capped else LARGEST_COUNT)
        require_range("The first year, counted from the start,", self.first_year, 1, LATEST_EVENT)
        require_range("The last year", self.last_year, self.first_year, LATEST_EVENT)
        require_range("The years between repeats", self.every, 1, LATEST_EVENT)
        if self.kind == "move" and not self.destination:
            raise InputError("A move needs a patch to move to.")

    def is_due(self, year: int) -> bool:
        is_within = self.first_year <= year <= self.last_year
        return is_within and (year - self.first_year) % self.every == 0
