"""A model from a RAMAS Metapop file, with an account of what is not reproduced."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from metapva_engine.model.model import Model
from metapva_engine.model.ramas.account import Account
from metapva_engine.model.ramas.landscape import (
    dispersal_of,
    environment_of,
    patches_of,
    shared_crowding,
)
from metapva_engine.model.ramas.layout import Layout, read_layout
from metapva_engine.model.ramas.life import hazards, life_cycle
from metapva_engine.model.ramas.lines import Lines, SideFiles, Text
from metapva_engine.model.schedule import LATEST_EVENT, Event, EventKind
from metapva_engine.model.stages.crowding import Density
from metapva_engine.notices import Notice

SUFFIX = ".mp"
LONGEST_RUN = 1000
ACTIONS: tuple[EventKind, ...] = ("harvest", "release", "move")
ACTION_NUMBERS = 22


@dataclass(frozen=True)
class RamasModel:
    """With the file's own settings for a run. Risk is of a total at or under `threshold`."""

    model: Model
    title: str
    horizon: int
    replicates: int
    threshold: float
    notices: tuple[Notice, ...]


def is_ramas_file(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def read_ramas(path: Path) -> RamasModel:
    """Side files are read from the same folder only, and no program that it names is ever run."""
    layout, account = read_layout(Lines(path)), Account(SideFiles(path.parent))
    header, model = layout.header, _model(layout, account)
    horizon = header[8].whole("the number of time steps", 1, LONGEST_RUN)
    replicates = header[7].whole("the number of replications")
    account.untested("the file asks for a run without chance, but chance is kept", not replicates)
    account.untested(
        "without demographic noise, numbers are not whole", not model.demographic_noise
    )
    if header[36].number("the length of a step") != 1 or not header[37].has("year"):
        text = (
            f"A “year” here is one of the file's time steps: {header[36].text} {header[37].text}."
        )
        account.notices.append(Notice(text))
    account.notices += _result_notices(layout, model)
    cautions = " ".join(each.text for each in account.notices if each.severity != "note")
    title = "".join(filter(str.isprintable, header[2].text))
    model = replace(
        model,
        origin=" ".join(filter(None, (f"The RAMAS model “{path.name}”.", cautions))),
        ramas=account.source(layout.results),
    )
    notices = tuple(account.notices)
    return RamasModel(model, title or path.stem, horizon, replicates, layout.threshold, notices)


def _model(layout: Layout, account: Account) -> Model:
    header = layout.header
    cycle, used = life_cycle(layout, account)
    patches, crowding = shared_crowding(patches_of(layout, cycle, account), header)
    blows = hazards(layout, account)
    patches = patches.with_traits(
        lambda index, traits: replace(
            traits, rates=used[index], exposures=tuple(each[index] for _, each in blows)
        )
    )
    events = (_event(line, patches.names, cycle.names, account) for line in layout.actions)
    return Model(
        patches=patches,
        dispersal=dispersal_of(layout, patches, account),
        environment=environment_of(layout, patches, account),
        crowding=crowding,
        demographic_noise=header[9].flag("demographic stochasticity"),
        life_cycle=replace(cycle, hazards=tuple(hazard for hazard, _ in blows)),
        schedule=tuple(filter(None, events)),
        # RAMAS never watches the starting step.
        risk_from=1 + header[44].whole("the steps left out of risk", 0, LONGEST_RUN),
        counting_error=header[43].number("the CV of sampling error", 0, 10),
    )


def _event(
    line: Text, patches: tuple[str, ...], stages: tuple[str, ...], account: Account
) -> Event | None:
    line.row("a management action", ACTION_NUMBERS, low=-1e15)
    fields = line.fields(None)

    def whole(index: int, what: str, low: int, high: int) -> int:
        return line.field(index, None).whole(f"the action's {what}", low, high)

    if not fields[0].number("whether the action is on", -1):
        return None
    kind = ACTIONS[whole(1, "type", 0, 2)]
    patch = whole(3 if kind == "release" else 2, "population", -9, LATEST_EVENT)
    first, last = whole(4, "first step", 0, LATEST_EVENT), whole(5, "last step", 0, LATEST_EVENT)
    is_conditional, is_single = whole(13, "condition", 0, 9), 1 <= patch <= len(patches)
    account.leave_out("management actions that depend on abundance", is_conditional)
    account.leave_out("management actions that are not of one population", not is_single)
    account.leave_out("management in step 0", first == 0)
    every = whole(6, "period", 0, LATEST_EVENT) or 1
    if is_conditional or not is_single or last < (first := first or every):
        return None
    is_share = bool(whole(8, "kind of amount", 0, 1))
    youngest, oldest = (stages[whole(n, "stage", 1, len(stages)) - 1] for n in (11, 12))
    account.untested("harvests" if kind == "harvest" else "translocations", kind != "release")
    is_spread = kind == "release" and (is_share or youngest != oldest)
    account.untested("introductions by share, or spread evenly over stages", is_spread)
    amount = (
        fields[10].number("the action's share", 0, 1)
        if is_share
        else fields[9].number("its number")
    )
    return Event(
        kind=kind,
        patch=patches[patch - 1],
        destination=patches[whole(3, "target", 1, len(patches)) - 1] if kind == "move" else "",
        amount=amount,
        is_share=is_share,
        first_year=first,
        last_year=last,
        every=every,
        first_stage=youngest,
        last_stage=oldest,
        after_dispersal=bool(whole(7, "timing", -1, 1)),
    )


def _result_notices(layout: Layout, model: Model) -> Iterator[Notice]:
    if layout.has_results and layout.results is None:
        yield Notice("RAMAS's stored results are not laid out as usual, and were skipped.", "note")
    if layout.peaks is None or model.counting_error:
        return
    density, stages = Density(model), model.cycle.stages
    is_bounded = density.has_ceiling.all() and all(each.crowds for each in stages if each.counted)
    if not is_bounded or density.capacity_varies:
        return
    ceilings = np.array([density.capacity(year).sum() for year in range(len(layout.peaks))])
    # RAMAS rounds each stage, and stores about four digits.
    for year in np.flatnonzero(
        layout.peaks > 1.01 * ceilings + model.patches.size.size * len(stages)
    )[:1]:
        yield Notice(
            f"RAMAS's stored totals pass the file's own ceiling from year {year + 1}, so they come "
            "from a run with other capacities, and need not match."
        )
