"""How does the model's risk depend on two of its parameters?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import run_inputs, simulation_of, start_notices
from metapva_engine.analyses.model.monte_carlo import noise_text, share_error
from metapva_engine.analyses.sensitivity.patch_effects import model_of
from metapva_engine.arrays import Floats
from metapva_engine.findings import Summary
from metapva_engine.model.parallel import usual_threads
from metapva_engine.model.risk_map import DIALS
from metapva_engine.model.tally import Tally
from metapva_engine.notices import Notice
from metapva_engine.progress import final_result, report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.exposure import event_name

UNSETTLED = Notice("In some cells the patches' shares never settle before the start.")


@dataclass(frozen=True)
class Side:
    """One parameter: the `values` tried, and the model's own."""

    name: str
    unit: str
    label: str
    values: Floats
    present: float

    @property
    def nearest(self) -> int:
        return self.nearest_to(self.present)

    def nearest_to(self, value: float) -> int:
        return int(abs(self.values - value).argmin())


@dataclass(frozen=True)
class RiskSurface:
    """`risk` has a row for each upright value. Cells that are still to come are blank."""

    title: str
    across: Side
    upright: Side
    risk: Floats
    replicates: int
    notices: tuple[Notice, ...]

    def noise(self, row: int, column: int) -> str:
        return noise_text(
            float(share_error(self.risk[row, column], self.replicates)), is_share=True
        )

    @property
    def summary(self) -> Summary:
        row, column = self.upright.nearest, self.across.nearest
        error = f"Monte Carlo errors are at most {50 / self.replicates**0.5:.2g}%."
        parts = (
            _course(self.upright, self.across, self.risk[:, column]),
            _course(self.across, self.upright, self.risk[row]),
        )
        found = " ".join(filter(None, parts)) or "The map is not yet complete."
        return Summary(f"{found} {error}", notices=self.notices)


def surface_inputs(project: Project) -> tuple[object, ...]:
    return *run_inputs(project), project.sensitivity.risk_map, project.counts is None


def map_risk(project: Project) -> Iterator[RiskSurface]:
    model, axes = model_of(project), project.sensitivity.risk_map
    first, second = DIALS[axes.across], DIALS[axes.upright]
    across, upright = (
        Side(dial.name, dial.unit, dial.label, dial.values(model), dial.present(model))
        for dial in (first, second)
    )
    risk = np.full((len(upright.values), len(across.values)), np.nan)
    years = phrases.counted(project.risk.horizon, "year")
    title = f"Probability of {phrases.with_article(event_name(project.risk))} within {years}"
    notices = dict.fromkeys(_notices(project))
    blank = RiskSurface(title, across, upright, risk, project.run.replicates, ())
    # The model's own row and column come first, as the summary is about them.
    cells = sorted(
        np.ndindex(risk.shape), key=lambda at: at[0] != upright.nearest and at[1] != across.nearest
    )
    for done, (row, column) in enumerate(cells):
        report_progress(done / len(cells))
        varied = first.turned(model, float(across.values[column]))
        varied = second.turned(varied, float(upright.values[row]))
        simulation = simulation_of(project, varied, by_patch=False)
        tally: Tally = final_result(simulation.tallies(usual_threads()))
        risk[row, column] = tally.fallen_by_year()[-1] / tally.replicates
        if start_notices(simulation):
            notices[UNSETTLED] = None
        yield replace(blank, risk=risk.copy(), notices=tuple(notices))


def _course(side: Side, held: Side, risks: Floats) -> str:
    if np.isnan(risks[[0, -1]]).any():
        return ""
    first, last = (phrases.number(side.values[end]) + side.unit for end in (0, -1))
    before, after = (phrases.probability(risks[end]) for end in (0, -1))
    change = f"takes the risk from {before} to" if before != after else "leaves the risk at"
    other = f"{held.name.lower()} at {phrases.number(held.values[held.nearest])}{held.unit}"
    return f"{side.name} from {first} to {last} {change} {after}, with {other}."


def _notices(project: Project) -> Iterator[Notice]:
    model, axes = project.require_model(), project.sensitivity.risk_map
    varied = {axes.across, axes.upright}
    uneven = {
        "dispersal": np.ptp(model.patches.dispersal) > 0,
        "correlation": model.environment.kind != "uniform",
    }
    if names := [name for name, differs in uneven.items() if differs and name in varied]:
        yield Notice(
            f"The map gives all patches the same {phrases.listing(names)}, and your model does "
            "not. Its mark is at its mean, where the risk need not be quite its own.",
            "note",
        )
    if model.cycle.yearly and "variance" in varied:
        yield Notice("Yearly matrices are drawn as they are, whatever the variance.")
    varies = model.patches.sigma2.any() or model.cycle.varies
    if not varies and varied & {"correlation", "variance", "autocorrelation"}:
        yield Notice("This model has no good and bad years, so how they vary changes nothing.")
    if len(model.patches) == 1 and varied & {"correlation", "dispersal", "mortality"}:
        yield Notice("With one patch, dispersal and synchrony change nothing but by chance.")
