"""Named models, kept for comparison."""

from dataclasses import dataclass

from metapva_engine.model.model import Model
from metapva_engine.notices import InputError

# With the model as it stands, one for each colour of a plot.
MOST_SCENARIOS = 6


@dataclass(frozen=True)
class Scenario:
    name: str
    model: Model

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("A scenario needs a name.")


@dataclass(frozen=True, kw_only=True)
class Scenarios:
    kept: tuple[Scenario, ...] = ()

    def __post_init__(self) -> None:
        if len(self.kept) > MOST_SCENARIOS:
            raise InputError(f"Up to {MOST_SCENARIOS} scenarios can be kept. Remove one first.")
        names = [each.name for each in self.kept]
        for name in (each for each in names if names.count(each) > 1):
            raise InputError(f"There is a scenario named “{name}” already. Choose another name.")

    def keeping(self, name: str, model: Model) -> "Scenarios":
        """With one more. A blank name becomes a numbered one."""
        taken = {each.name for each in self.kept}
        numbered = (f"Scenario {number}" for number in range(1, len(taken) + 2))
        name = name.strip() or next(each for each in numbered if each not in taken)
        return Scenarios(kept=(*self.kept, Scenario(name, model)))

    def without(self, name: str) -> "Scenarios":
        return Scenarios(kept=tuple(each for each in self.kept if each.name != name))
