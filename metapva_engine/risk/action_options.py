"""The user's actions and plans, and the goal that they are judged by."""

import math
from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

from metapva_engine.notices import InputError, require_range
from metapva_engine.risk.funding_options import Funding
from metapva_engine.risk.monitoring_options import Monitoring

ActionKind = Literal["harvest", "survival", "growth"]
Goal = Literal["growth", "risk"]
BASELINE = "No action"


@dataclass(frozen=True, kw_only=True)
class Action:
    """Only the fields of its `kind` count. All are shares: a gain of 0.05 multiplies by 1.05."""

    name: str
    kind: ActionKind = "growth"
    harvest_before: float = 0.0
    harvest_after: float = 0.0
    downstream_gain: float = 0.0
    upstream_gain: float = 0.0
    growth_gain: float = 0.0

    def __post_init__(self) -> None:
        for rate in (self.harvest_before, self.harvest_after):
            require_range(f"The harvest of “{self.name}”, in percent,", 100 * rate, 0, 99.9)
        for gain in (self.downstream_gain, self.upstream_gain, self.growth_gain):
            require_range(f"The gain of “{self.name}”, in percent,", 100 * gain, -99.9, 10_000)

    def change_in_mu(self, generation_time: float | None) -> float | None:
        """None if that depends on a generation time, and there is none."""
        if self.kind == "growth":
            return math.log1p(self.growth_gain)
        if generation_time is None:
            return None
        if self.kind == "harvest":
            gain = math.log1p(-self.harvest_after) - math.log1p(-self.harvest_before)
        else:
            gain = math.log1p(self.downstream_gain) + math.log1p(self.upstream_gain)
        return gain / generation_time


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Actions taken together, by name."""

    name: str
    actions: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """Typed-in chances that a choice is enough, in each range of λ from the lowest up."""

    name: str
    chances: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        for chance in self.chances:
            require_range(f"A chance for “{self.name}”, in percent,", 100 * chance, 0, 100)

    def chance_in(self, index: int) -> float:
        """Zero in a range for which none was typed."""
        return self.chances[index] if index < len(self.chances) else 0.0


@dataclass(frozen=True, kw_only=True)
class ActionOptions:
    """Every action is also a plan by itself; `plans` are the combinations.

    The `goal` is a λ of at least `target_growth`, or a risk of at most `target_risk`.
    """

    actions: tuple[Action, ...] = ()
    plans: tuple[Plan, ...] = ()
    judgements: tuple[Judgement, ...] = ()
    goal: Goal = "growth"
    target_growth: float = 1.0
    target_risk: float = 0.05
    confidence: float = 0.8
    funding: Funding = Funding()
    monitoring: Monitoring = Monitoring()

    def __post_init__(self) -> None:
        require_range("The target λ", self.target_growth, 0.1, 10)
        require_range("The target risk, as a share,", self.target_risk, 0.0001, 0.9999)
        require_range("The confidence, as a share,", self.confidence, 0.01, 0.99)
        _require_distinct(self.names)
        _require_distinct([each.name for each in self.judgements])
        known = {action.name for action in self.actions}
        for plan in self.plans:
            if len(known.intersection(plan.actions)) != len(plan.actions):
                raise InputError(f"The plan “{plan.name}” must name listed actions, once each.")

    @property
    def names(self) -> tuple[str, ...]:
        return (BASELINE, *(each.name for each in self.all_plans))

    @property
    def all_plans(self) -> tuple[Plan, ...]:
        alone = (Plan(name=action.name, actions=(action.name,)) for action in self.actions)
        return (*alone, *self.plans)

    def with_action(self, action: Action) -> "ActionOptions":
        """With one more action, numbered if its name is taken."""
        named = replace(action, name=unused_name(action.name, self.names))
        return replace(self, actions=(*self.actions, named))

    def with_actions(self, actions: tuple[Action, ...]) -> "ActionOptions":
        """With the list edited. Plans follow a renamed action, and lose a removed one."""
        _require_distinct([action.name for action in actions])
        names = {action.name: action.name for action in actions}
        if len(actions) == len(self.actions):
            names = {old.name: new.name for old, new in zip(self.actions, actions, strict=True)}
        plans = tuple(
            replace(plan, actions=tuple(names[name] for name in plan.actions if name in names))
            for plan in self.plans
        )
        return replace(self, actions=actions, plans=plans)

    def with_ranges(self, before: Sequence[float], after: Sequence[float]) -> "ActionOptions":
        """With the typed chances carried over to other bounds on λ.

        If the number of ranges changes, each takes the chance of the one that held its low end.
        """
        if len(before) == len(after):
            return self
        sources = [bisect_right(before, low) for low in (0.0, *after)]
        judgements = tuple(
            replace(each, chances=tuple(map(each.chance_in, sources))) for each in self.judgements
        )
        return replace(self, judgements=judgements)


def with_growth_plan(options: ActionOptions, name: str, change_in_mu: float) -> ActionOptions:
    """Add a plan of one direct change in growth. One that is there already is not repeated."""
    action = Action(name=name, growth_gain=math.expm1(min(change_in_mu, 50)))
    return options if action in options.actions else options.with_action(action)


def unused_name(name: str, taken: Collection[str]) -> str:
    numbered = (f"{name} {number}" if number > 1 else name for number in count(1))
    return next(each for each in numbered if each not in taken)


def _require_distinct(names: Collection[str]) -> None:
    seen = set()
    for name in names:
        if not name.strip():
            raise InputError("A name cannot be blank.")
        if name in seen:
            raise InputError(f"The name “{name}” is already in use. Choose another.")
        seen.add(name)
