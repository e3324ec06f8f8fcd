"""The projects that could be funded, and the money that there is for them."""

from dataclasses import dataclass, replace
from typing import Literal

from metapva_engine.notices import InputError, require_choices, require_range

Fixed = Literal["free", "in", "out"]
SpentOn = Literal["projects", "patches"]
CostBuys = Literal["percent", "mu"]
MOST_PROJECTS = 500
LARGEST_SUM = 1e20
GAIN_LIMITS = (-0.99, 10.0)


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A project. It may be incomplete, so that a list is kept while it is being put right.

    `where` names patches or groups, as the user wrote them. Gains are shares: 0.02 multiplies the
    `rate` there, or if that is blank the growth, by 1.02. `low` and `high` default to `gain`.
    `unread_price` is what was written for a price that could not be read.
    """

    name: str
    where: str = ""
    price: float | None = None
    gain: float | None = None
    low: float | None = None
    high: float | None = None
    rate: str = ""
    fixed: Fixed = "free"
    unread_price: str = ""

    def __post_init__(self) -> None:
        require_choices(self)
        if not self.name.strip():
            raise InputError("A name cannot be blank.")
        require_range(f"The price of “{self.name}”", self.price, 0, LARGEST_SUM)
        least, most = (100 * each for each in GAIN_LIMITS)
        for gain in filter(None, (self.gain, self.low, self.high)):
            require_range(f"A gain of “{self.name}”, in percent,", 100 * gain, least, most)

    @property
    def guesses(self) -> tuple[float, float, float]:
        """The low, expected and high gain."""
        gain = self.gain or 0.0
        low, high = (gain if each is None else each for each in (self.low, self.high))
        return low, gain, high


@dataclass(frozen=True, kw_only=True)
class Funding:
    """A `budget` of None is half of all the prices.

    Money is `spent_on` whole projects, or on patches in any amounts. A patch's cost then buys 1%
    more growth or, as `cost_buys` says in projects of the first format, a rise of 1 in its mu.
    """

    projects: tuple[Candidate, ...] = ()
    budget: float | None = None
    currency: str = ""
    spent_on: SpentOn = "projects"
    cost_buys: CostBuys = "percent"

    def __post_init__(self) -> None:
        require_choices(self)
        require_range("The budget", self.budget, 0, LARGEST_SUM)
        require_range("The number of projects", len(self.projects), 0, MOST_PROJECTS)

    def in_currency(self, currency: str) -> "Funding":
        """For a sum that was written with this sign, or none. Nothing is ever converted."""
        is_priced = any(each.price is not None for each in self.projects)
        if currency and is_priced and self.currency not in ("", currency):
            raise InputError(
                f"This is in {currency}, and the listed prices are in {self.currency}. "
                "Give all sums in one currency."
            )
        return replace(self, currency=currency or self.currency)
