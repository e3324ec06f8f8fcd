"""The populations of a RAMAS file, and the links between them."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.patches import FURTHEST, Patches
from metapva_engine.model.ramas.account import Account
from metapva_engine.model.ramas.layout import Layout
from metapva_engine.model.ramas.lines import Text
from metapva_engine.model.settings import (
    CrowdedRates,
    Crowding,
    CrowdingKind,
    Dispersal,
    Environment,
)
from metapva_engine.model.stages.life_cycle import LifeCycle
from metapva_engine.model.traits import ByYear, Traits
from metapva_engine.notices import Notice

# Each code's kind of crowding, and whether it has an Allee effect.
DENSITY: dict[str, tuple[CrowdingKind, bool]] = {
    "EX": ("none", False),
    "EA": ("none", True),
    "CE": ("ceiling", False),
    "CA": ("ceiling", True),
    "BH": ("contest", False),
    "BA": ("contest", True),
    "LO": ("ricker", False),
    "LA": ("ricker", True),
    "UD": ("none", False),
}
ACTS_ON: dict[str, CrowdedRates] = {"all": "all", "survival": "survival", "fecund": "births"}
NO_ROOM = 1e-9
LEAST_EIGENVALUE = 1e-7
NOTABLE_DISPERSAL = 0.001
# The file keeps rates to a millionth. In RAMAS's stored runs, that least rate moved no one, even
# out of millions.
LEAST_DISPERSAL = 1.5e-6


@dataclass(frozen=True)
class Population:
    size: float
    capacity: float
    dispersal: float
    traits: Traits


def patches_of(layout: Layout, cycle: LifeCycle, account: Account) -> Patches:
    """Habitat is capacity. Dispersal is still the multiplier of each one's rates."""
    rows = layout.populations
    found = [_population(layout, index, cycle, account) for index in range(len(rows))]
    x, y = ([each[n].number("a position", -FURTHEST, FURTHEST) for each in rows] for n in (2, 3))
    if not any(each.traits.counted for each in found):
        raise rows[0][14].fault("no population is included in the total (column 14).")
    patches = Patches.named(
        account.named_apart((each[1].text for each in rows), "Population"),
        x=x,
        y=y,
        size=[each.size for each in found],
        habitat=[each.capacity for each in found],
        sigma2=0,
    )
    leaving = _rates(layout, patches).sum(axis=1) * [each.dispersal for each in found]
    account.untested("dispersal that adds up to over 1 is scaled down", leaving.max() > 1.001)
    has_ceiling = any(each.traits.crowding == "ceiling" for each in found)
    is_notable = has_ceiling and leaving.max() > NOTABLE_DISPERSAL
    account.untested("the ceiling comes after dispersal", is_notable)
    return replace(
        patches, dispersal=np.minimum(leaving, 1), traits=tuple(each.traits for each in found)
    )


def _population(layout: Layout, index: int, cycle: LifeCycle, account: Account) -> Population:
    columns, header, series = layout.populations[index], layout.header, account.side_files.series
    size, start = _start(columns, layout.starts[index], cycle, account)
    traits = _crowded(columns, header, account)
    is_alone = len(layout.populations) == 1
    slope = 0 if is_alone else columns[11].number("the slope of dispersal (column 11)", -1e6, 1e6)
    is_choosy = header[31].flag("whether dispersal depends on the target") and not is_alone
    welcoming = columns[22].number("the target's K (column 22)") if is_choosy else 0
    capacity, traits = _capacity(columns, traits, bool(slope or welcoming), account)
    least = capacity * min(traits.by_year.capacity, default=1) * (traits.capacity_trend >= 0)
    welcoming = welcoming if least < welcoming * (1 - 1e-9) else 0
    account.untested("fewer disperse to a population whose K is under its limit", welcoming)
    births, survival = (series(columns[n], f"the relative rate in column {n}") for n in (16, 17))
    moving = () if is_alone else series(columns[25], "the relative dispersal (column 25)")
    account.untested(
        "relative fecundity and survival multiply the rates after crowding",
        {*births, *survival} - {1},
    )
    account.leave_out(
        f"the local threshold's rule “{header[29].text}”",
        columns[18].number("the local threshold (column 18)") and not header[29].has("count in"),
    )
    changing = (each if len(each) > 1 else () for each in (survival, births, moving))
    traits = replace(
        traits,
        start=start,
        survival=survival * len(cycle) if len(survival) == 1 and survival != (1,) else (),
        births=births * len(cycle) if len(births) == 1 and births != (1,) else (),
        crowded_leaving=slope,
        welcoming_capacity=welcoming,
        counted=columns[14].flag("whether it is in the total (column 14)"),
        by_year=replace(
            traits.by_year, **dict(zip(("survival", "births", "dispersal"), changing, strict=True))
        ),
    )
    return Population(size, capacity, moving[0] if len(moving) == 1 else 1, traits)


def _start(
    columns: dict[int, Text], stages: Floats, cycle: LifeCycle, account: Account
) -> tuple[float, tuple[float, ...]]:
    if stages.min() < 0:
        account.untested("initial abundances of −1 stand for the stable distribution")
        return columns[4].number("the initial size (column 4)"), ()
    size = float(stages @ cycle.of_stages("counted"))
    account.leave_out(
        "populations that start with uncounted stages only", stages.any() and not size
    )
    return size, tuple(stages.tolist()) if size else ()


def _crowded(columns: dict[int, Text], header: dict[int, Text], account: Account) -> Traits:
    code = columns[5] if header[33].flag("whether density dependence differs") else header[34]
    kind, has_allee = code.choice("the type of density dependence", DENSITY)
    library = PureWindowsPath(header[35].text).name
    account.leave_out(f"the density dependence in “{library}”, which is a program", code.has("UD"))
    account.untested("scramble (Ricker) density dependence", kind == "ricker")
    allee = columns[9].number("the Allee parameter (column 9)") if has_allee else 0.0
    account.untested("the Allee effect", allee)
    best = (
        columns[6].number("Rmax (column 6)", 1e-6, 1e6) if kind in ("contest", "ricker") else None
    )
    account.untested("with an Rmax under 1, crowding does nothing", best and best < 1)
    return Traits(crowding=kind, max_growth=best, allee=allee)


def _capacity(
    columns: dict[int, Text], traits: Traits, steers_dispersal: bool, account: Account
) -> tuple[float, Traits]:
    capacity, change = columns[7].number("K (column 7)"), columns[10]
    if traits.crowding == "none" and not steers_dispersal:
        return capacity or 1.0, traits
    is_file = account.side_files.is_named(change)
    yearly = account.side_files.series(change, "a carrying capacity") if is_file else ()
    trend = 0 if is_file else change.number("the trend in K (column 10)", -1e6, 1e6)
    sd = columns[8].number("the SD of K (column 8)", 0, 1e6) * (traits.crowding != "none")
    account.untested("the trend in K is added to it at each step", trend)
    account.untested("K varies lognormally", sd)
    capacity = max(capacity or max(yearly, default=0), NO_ROOM)
    by_year = ByYear(capacity=tuple(each / capacity for each in yearly))
    return capacity, replace(
        traits, capacity_cv=sd / capacity, capacity_trend=trend / capacity, by_year=by_year
    )


def shared_crowding(patches: Patches, header: dict[int, Text]) -> tuple[Patches, Crowding]:
    """What most populations have becomes the model's, so that the options show and change it."""
    traits = patches.all_traits
    kinds = Counter(each.crowding for each in traits if each.crowding and each.crowding != "none")
    rates = Counter(each.max_growth for each in traits if each.max_growth)
    crowding = Crowding(
        kind=kinds.most_common(1)[0][0] if kinds else "none",
        capacity=1.0,
        max_growth=max(rates, key=rates.__getitem__, default=None),
        allee=Counter(each.allee for each in traits).most_common(1)[0][0] or 0.0,
        acts_on=header[26].choice("what density dependence affects", ACTS_ON),
    )

    def own(_: int, each: Traits) -> Traits:
        return replace(
            each,
            crowding=None if each.crowding == crowding.kind else each.crowding,
            max_growth=None if each.max_growth == crowding.max_growth else each.max_growth,
            allee=None if each.allee == crowding.allee else each.allee,
        )

    return patches.with_traits(own), crowding


def dispersal_of(layout: Layout, patches: Patches, account: Account) -> Dispersal:
    if len(patches) == 1:
        return Dispersal()
    rates, given = _rates(layout, patches), _given_rates(layout, patches)
    account.untested("dispersal rates of a millionth or less move no one", (rates != given).any())
    totals = rates.sum(axis=1, keepdims=True)
    routes = np.divide(rates, totals, out=np.eye(len(rates)), where=totals > 0)
    cv = layout.header[28].number("the CV of dispersal") * bool(totals.any())
    account.untested("dispersal varies evenly about its mean, with the file's CV up to 0.58", cv)
    return Dispersal(kernel="matrix", matrix=routes, variation=min(cv * 3**0.5, 1))


def _rates(layout: Layout, patches: Patches) -> Floats:
    rates = _given_rates(layout, patches)
    return np.where(rates < LEAST_DISPERSAL, 0.0, rates)


def _given_rates(layout: Layout, patches: Patches) -> Floats:
    """A row for each origin. RAMAS has a column for each."""
    links = layout.migration
    if links.matrix is not None:
        rates = links.matrix.T.copy()
    else:
        apart = _distances(patches)
        rates = np.clip(_fading(links.parameters, apart), 0, 1) * (apart <= links.parameters[3])
    np.fill_diagonal(rates, 0)
    return rates


def environment_of(layout: Layout, patches: Patches, account: Account) -> Environment:
    links = layout.correlation
    given = _fading(links.parameters, _distances(patches)) if links.matrix is None else links.matrix
    matrix = np.clip(given, -1, 1)
    np.fill_diagonal(matrix, 1)
    if np.count_nonzero(matrix) == len(matrix):
        return Environment(confirmed=True)
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -1e-10:
        mended = (vectors * np.maximum(values, LEAST_EIGENVALUE)) @ vectors.T
        mended /= np.sqrt(np.outer(mended.diagonal(), mended.diagonal()))
        text = (
            "The file's correlations cannot all hold at once. They were moved by up to "
            f"{abs(mended - matrix).max():.2g}, to values that can."
        )
        account.notices.append(Notice(text))
        matrix = (mended + mended.T) / 2
    return Environment(kind="matrix", matrix=matrix, confirmed=True)


def _distances(patches: Patches) -> Floats:
    return np.asarray(np.hypot(patches.x[:, None] - patches.x, patches.y[:, None] - patches.y))


def _fading(parameters: Floats, distances: Floats) -> Floats:
    """a·exp(−distance^c / b)."""
    a, b, c = parameters[:3]
    if b <= 0:
        return np.zeros_like(distances)
    with np.errstate(over="ignore", divide="ignore"):
        return np.asarray(a * np.exp(-(distances**c) / b))
