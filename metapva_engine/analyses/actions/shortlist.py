"""The listed projects that can be weighed, and what is wrong with the others."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.places import Places
from metapva_engine.arrays import Floats
from metapva_engine.importing.money import money_text, parse_money
from metapva_engine.model.choices import Choices
from metapva_engine.model.model import Model
from metapva_engine.model.payoff import Target, other_rates
from metapva_engine.model.sensitivity import never_occupied
from metapva_engine.notices import InputError, Notice
from metapva_engine.risk.funding_options import Candidate, Funding


@dataclass(frozen=True)
class Shortlist:
    """`places` are the usable projects' places in the list. `faults` are the others', by place."""

    funding: Funding
    places: tuple[int, ...]
    targets: tuple[Target, ...]
    faults: dict[int, str]

    @property
    def projects(self) -> list[Candidate]:
        return [self.funding.projects[place] for place in self.places]

    @property
    def prices(self) -> Floats:
        return np.array([each.price for each in self.projects], dtype=float)

    @property
    def budget(self) -> float:
        given = self.funding.budget
        return float(self.prices.sum() / 2) if given is None else given

    @property
    def guesses(self) -> Floats:
        """Rows of the low, the expected and the high gains."""
        return np.array([each.guesses for each in self.projects]).T

    def choices(self, gains: Floats | None = None) -> Choices:
        """With these gains, or the expected ones. A project that is fixed out gains nothing."""
        fixed = np.array([each.fixed for each in self.projects])
        steps = np.log1p(self.guesses[1] if gains is None else gains) * (fixed != "out")
        choices = Choices(self.prices, steps, self.budget, fixed == "in")
        if choices.money < 0:
            needed, budget = map(self.money, (self.prices[choices.fixed].sum(), self.budget))
            raise InputError(
                f"The projects that are fixed in cost {needed}, and the budget is {budget}. "
                "Raise it, or free one of them."
            )
        return choices

    def money(self, amount: float) -> str:
        return money_text(amount, self.funding.currency)

    def notices(self, rows: Sequence[int] = ()) -> tuple[Notice, ...]:
        """`rows` are those of a file that the list came from."""
        lines = tuple(
            f"Row {rows[place] if rows else place + 1}, “{self.funding.projects[place].name}”, "
            f"is left out. {fault}"
            for place, fault in self.faults.items()
        )
        if len(lines) < 2:
            return tuple(map(Notice, lines))
        more = phrases.counted(len(lines) - 1, "more row is", "more rows are")
        return (Notice(f"{lines[0]} {more} left out too.", details=lines[1:]),)


def shortlist_of(funding: Funding, model: Model) -> Shortlist:
    places, is_empty = Places(model), never_occupied(model)
    targets, faults = {}, {}
    for place, project in enumerate(funding.projects):
        try:
            target = Target(places.find(project.where), _rate(project.rate, model))
            _require_complete(project, funding.currency)
            if is_empty[list(target.patches)].all():
                raise InputError("No individual lives there or can get there, so it gains nothing.")
            targets[place] = target
        except InputError as error:
            faults[place] = str(error)
    return Shortlist(funding, tuple(targets), tuple(targets.values()), faults)


def _rate(name: str, model: Model) -> str:
    known = {"": "", "growth": ""} | {rate.casefold(): rate for rate in other_rates(model)}
    if (key := name.strip().casefold()) not in known:
        rates = phrases.listing([f"“{rate}”" for rate in other_rates(model)])
        advice = f"Choose among {rates}" if rates else "The model has no life stages"
        raise InputError(f"There is no rate “{name}”. {advice}; a blank means growth.")
    return known[key]


def _require_complete(project: Candidate, currency: str) -> None:
    if project.price is None:
        if not (text := project.unread_price):
            raise InputError("Give it a price.")
        if (money := parse_money(text)) and money.currency not in ("", currency):
            raise InputError(f"Its price, “{text}”, is not in {currency} as the others are.")
        raise InputError(f"Its price, “{text}”, cannot be read. Write it like $50,000 or 50k.")
    if project.gain is None:
        raise InputError("Give it a gain, in percent.")
    low, gain, high = project.guesses
    if not low <= gain <= high:
        raise InputError("Its gain must lie between its low guess and its high one.")
