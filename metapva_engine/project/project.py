"""Everything that a user's work consists of, as one immutable value."""

from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cache
from operator import attrgetter
from typing import Any, cast, get_args, get_type_hints

import numpy as np

from metapva_engine.arrays import same
from metapva_engine.checks.options import CheckOptions
from metapva_engine.data.counts import CountTable
from metapva_engine.data.drivers import Drivers
from metapva_engine.data.series import SeriesOptions
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.trend_options import TrendOptions
from metapva_engine.estimation.typed import TypedEstimate
from metapva_engine.geography.layers import Geography
from metapva_engine.importing import Source
from metapva_engine.model.model import Model
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.scenarios import Scenarios
from metapva_engine.model.sensitivity_options import SensitivityOptions
from metapva_engine.notices import InputError, Remedy, require_range
from metapva_engine.project.report_options import ReportOptions
from metapva_engine.risk.action_options import ActionOptions
from metapva_engine.risk.criteria_options import CriteriaOptions
from metapva_engine.risk.options import RiskOptions

LARGEST_SEED = 2**31 - 1


class NoCountsError(InputError):
    """The analysis needs counts, and the project has none yet."""


@dataclass(frozen=True, kw_only=True)
class About:
    """`origin` says where the numbers come from, and is shown above every page."""

    title: str = ""
    origin: str = ""


@dataclass(frozen=True, kw_only=True)
class Randomness:
    seed: int = 1

    def __post_init__(self) -> None:
        require_range("The seed", self.seed, 0, LARGEST_SEED)


@dataclass(frozen=True, kw_only=True, repr=False)
class Project:
    """Each field is a section with a type of its own, which is how `updated` finds it."""

    about: About = About()
    randomness: Randomness = Randomness()
    source: Source = Source()
    series: SeriesOptions = SeriesOptions()
    estimate: EstimateOptions = EstimateOptions()
    typed: TypedEstimate = TypedEstimate()
    risk: RiskOptions = RiskOptions()
    trends: TrendOptions = TrendOptions()
    fit: FitOptions = FitOptions()
    criteria: CriteriaOptions = CriteriaOptions()
    actions: ActionOptions = ActionOptions()
    run: RunOptions = RunOptions()
    sensitivity: SensitivityOptions = SensitivityOptions()
    checks: CheckOptions = CheckOptions()
    report: ReportOptions = ReportOptions()
    geography: Geography = Geography()
    counts: CountTable | None = None
    model: Model | None = None
    scenarios: Scenarios = Scenarios()
    drivers: Drivers = Drivers()

    def __repr__(self) -> str:
        held = [
            self.counts.describe() if self.counts else "no counts",
            *["a model"] * bool(self.model),
        ]
        return f"<Project {self.about.title!r}: {'; '.join(held)}>"

    def updated(self, change: object) -> "Project":
        """With a section replaced. `change` may also be a tuple of sections, or a project."""
        if isinstance(change, Project):
            return change
        sections = change if isinstance(change, tuple) else (change,)
        changes: dict[str, Any] = {_section_names()[type(each)]: each for each in sections}
        return replace(self, **changes)

    def carried_over(self, change: object, made_for: "Project") -> "Project":
        """Apply a change that was made for an earlier project, keeping the edits since then."""
        return cast(Project, _merged(made_for.updated(change), made_for, self))

    def require_counts(self) -> CountTable:
        """The counts, or an InputError that says how to get some."""
        if self.counts is None:
            raise NoCountsError("This needs yearly counts. Open a file of counts, or an example.")
        return self.counts

    def require_model(self) -> Model:
        """The model, or an InputError that says how to get one."""
        if self.model is None:
            remedy = Remedy("Draw a model", place="model/map")
            raise InputError("This needs a model of the patches.", remedy)
        return self.model


def _merged(changed: Any, before: Any, now: Any) -> Any:
    # A change to values that have since been reshaped no longer has a place.
    is_reshaped = isinstance(before, np.ndarray) and before.shape != getattr(now, "shape", None)
    if same(changed, before) or is_reshaped:
        return now
    is_record = is_dataclass(changed) and type(changed) is type(before) is type(now)
    if same(before, now) or not is_record:
        return changed
    names, versions = (field.name for field in fields(changed)), (changed, before, now)
    return replace(now, **{name: _merged(*map(attrgetter(name), versions)) for name in names})


@cache
def _section_names() -> dict[type, str]:
    hints = get_type_hints(Project)
    return {
        (get_args(hints[field.name]) or [hints[field.name]])[0]: field.name
        for field in fields(Project)
    }


# A missing setting in a saved project means the older default, so new ones are given here.
NEW_PROJECT = Project(
    series=SeriesOptions(total="all-sites"),
    risk=RiskOptions(headline="both-outlooks"),
    report=ReportOptions(more_tabs=()),
)
