"""Which doubts about the model's inputs move its risk most? One at a time, on the same years."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import event_of, run_inputs, simulation_of
from metapva_engine.analyses.model.sharing import sharing_notices
from metapva_engine.analyses.sensitivity.patch_effects import CHANCE, model_of
from metapva_engine.findings import Column, Summary, Table
from metapva_engine.model.doubts import Input, inputs_of, require_within
from metapva_engine.model.model import Model
from metapva_engine.model.parallel import usual_threads
from metapva_engine.model.sensitivity_options import Doubt, SensitivityOptions
from metapva_engine.model.tally import NEVER
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import final_result, report_progress
from metapva_engine.project.project import Project

USUAL_DOUBT = 0.1


@dataclass(frozen=True)
class Outcome:
    risk: float
    lowest: float


@dataclass(frozen=True)
class Swing:
    doubt: Doubt
    at_low: Outcome
    at_high: Outcome

    @property
    def risks(self) -> list[float]:
        return sorted((self.at_low.risk, self.at_high.risk))

    @property
    def size(self) -> tuple[float, float]:
        """Where risks do not differ, the expected minimum still can."""
        return self.risks[1] - self.risks[0], abs(self.at_high.lowest - self.at_low.lowest)


@dataclass(frozen=True)
class Doubts:
    """`swings` are those found so far, largest first. `usual` is the model as it stands."""

    outcome: str
    usual: Outcome
    swings: tuple[Swing, ...]
    replicates: int
    notices: tuple[Notice, ...]
    is_done: bool

    @property
    def summary(self) -> Summary:
        if not self.swings:
            waiting = "Give a low and a high value for each input that you doubt."
            return Summary(waiting if self.is_done else "Not yet worked out.", notices=self.notices)
        first, unfinished = self.swings[0], " Not yet final." * (not self.is_done)
        name, (low, high) = f"“{first.doubt.name}”", map(phrases.probability, first.risks)
        # No risk's error is more than this, so a smaller gap may be chance.
        noise = CHANCE * (max(r * (1 - r) for r in first.risks) / self.replicates) ** 0.5
        if low == high or first.size[0] <= noise:
            sentence = f"No doubt clearly moves the probability of {self.outcome}."
            return Summary(sentence + unfinished, notices=self.notices)
        sentence = f"Doubt about {name} moves the probability of {self.outcome} most: "
        sentence += f"from {low} to {high}."
        close = [f"“{s.doubt.name}”" for s in self.swings[1:] if first.size[0] - s.size[0] < noise]
        sentence += f" Doubt about {phrases.listing(close, 3)} does about as much." * bool(close)
        return Summary(sentence + unfinished, name, notices=self.notices)

    @property
    def table(self) -> Table:
        columns = (
            *map(Column, ("Input", "Range")),
            *(Column(f"Risk at {end}", phrases.probability) for end in ("low", "high")),
            Column("Change in minimum"),
        )
        rows = tuple(
            (
                *(each.doubt.name, f"{each.doubt.low:.4g} to {each.doubt.high:.4g}"),
                *(each.at_low.risk, each.at_high.risk, each.at_high.lowest - each.at_low.lowest),
            )
            for each in self.swings
        )
        note = (
            "One input is changed at a time, so doubts together can do more. The minimum is the "
            "expected minimum total. Monte Carlo errors are at most "
            f"{50 / self.replicates**0.5:.2g}%."
        )
        return Table("Doubts, ranked", columns, rows, note)


def doubt_inputs(project: Project) -> tuple[object, ...]:
    return *run_inputs(project), project.sensitivity.doubts, project.counts is None


def rank_doubts(project: Project) -> Iterator[Doubts]:
    model = model_of(project)
    inputs, given = inputs_of(model), project.sensitivity.doubts
    doubts = [each for each in given if each.name in inputs]
    notices = tuple(sharing_notices(model))
    if gone := [f"“{each.name}”" for each in given if each.name not in inputs]:
        notices += (Notice(f"No longer in the model, and left out: {phrases.listing(gone)}."),)

    def outcome(changed: Model) -> Outcome:
        tally = final_result(
            simulation_of(project, changed, by_patch=False).tallies(usual_threads())
        )
        return Outcome(float((tally.fell_in != NEVER).mean()), float(tally.lowest.mean()))

    years = phrases.counted(project.risk.horizon, "year")
    event = f"{phrases.with_article(event_of(project, model))} within {years}"
    usual = outcome(model) if doubts else Outcome(0, 0)
    found = Doubts(event, usual, (), project.run.replicates, notices, is_done=not doubts)
    yield found
    for done, doubt in enumerate(doubts, 1):
        report_progress((done - 1) / len(doubts))
        ends = (outcome(_set(inputs[doubt.name], value)) for value in (doubt.low, doubt.high))
        swings = sorted((*found.swings, Swing(doubt, *ends)), key=lambda s: s.size, reverse=True)
        found = replace(found, swings=tuple(swings), is_done=done == len(doubts))
        yield found


def _set(doubted: Input, value: float) -> Model:
    require_within(doubted, value)
    try:
        return doubted.set_to(value)
    except InputError as error:
        raise InputError(f"With “{doubted.name}” at {value:g}: {error}") from error


def with_range(
    project: Project, doubted: Input, end: str, value: float | None
) -> SensitivityOptions:
    """`end` is "low" or "high". The other starts at the model's value, and a blank drops both."""
    doubts = {each.name: each for each in project.sensitivity.doubts}
    old = doubts.pop(doubted.name, Doubt(doubted.name, doubted.value, doubted.value))
    if value is not None:
        require_within(doubted, value)
        ends = (value, max(value, old.high)) if end == "low" else (min(value, old.low), value)
        doubts[doubted.name] = Doubt(doubted.name, *ends)
    return replace(project.sensitivity, doubts=tuple(doubts.values()))


def with_usual_ranges(project: Project) -> SensitivityOptions:
    """A tenth either way for each input that is above 0 and has no range yet."""
    doubts = {each.name: each for each in project.sensitivity.doubts}
    for name, each in inputs_of(project.require_model()).items():
        ends = (float(f"{each.value * (1 + sign * USUAL_DOUBT):.4g}") for sign in (-1, 1))
        if each.value > 0:
            doubts.setdefault(
                name, Doubt(name, *(min(max(e, each.least), each.most) for e in ends))
            )
    return replace(project.sensitivity, doubts=tuple(doubts.values()))
