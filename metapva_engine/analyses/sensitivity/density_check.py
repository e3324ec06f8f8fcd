"""Does density rank patches as their effect on λ does? (Holmes & Semmens 2004, fig. 23.7)"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.sensitivity.patch_effects import (
    Effects,
    is_built_from_counts,
    model_of,
    patch_effects,
)
from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.density import ranks_of
from metapva_engine.findings import Column, Summary, Table
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.presets import grid_family
from metapva_engine.model.sensitivity import one_pass
from metapva_engine.model.sensitivity_pass import Averages, Window
from metapva_engine.model.settings import Kernel
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Curve, bands_of

FAMILIES: dict[Kernel, str] = {
    "even": "Global dispersal",
    "neighbours": "To neighbours",
    "directional": "To the south-east",
}
FAMILY_WINDOW, FAMILY_REPLICATES = Window(300, 900), 48
FAMILY_BAND = 0.9
LANDSCAPES = 205
TOP = 3
FOUND = f"“Found” means that the first patch by effect is among the {TOP} densest."
SAFE_CORRELATION = 0.8
# Below this ratio of the effects' spread to their errors, chance decides much of the ranking.
CLEAR_SPREAD = 3
TO_LANDSCAPES = Remedy("Try it on random landscapes", place="sensitivity/landscapes")


@dataclass(frozen=True)
class Agreement:
    """Each patch's rank by its effect per unit of habitat, and by its mean density."""

    by_effect: Integers
    by_density: Integers

    @classmethod
    def of(cls, elasticity: Floats, share: Floats, habitat: Floats) -> "Agreement":
        return cls(*(ranks_of(each.mean(axis=1) / habitat) for each in (elasticity, share)))

    @property
    def correlation(self) -> float:
        """Spearman's, or NaN if either ranking is all ties."""
        with np.errstate(invalid="ignore"):
            return float(np.corrcoef(_midranks(self.by_effect), _midranks(self.by_density))[0, 1])

    @property
    def leaders_density_rank(self) -> int:
        return int(self.by_density[self.by_effect.argmin()])


@dataclass(frozen=True)
class DensityCheck:
    names: tuple[str, ...]
    agreement: Agreement
    table: Table
    summary: Summary


@dataclass(frozen=True)
class FamilyCheck:
    """For each family, the density ranks found at each rank of effect."""

    curves: dict[Kernel, Curve]
    table: Table
    summary: Summary


def check_density(project: Project) -> Iterator[DensityCheck]:
    model = model_of(project)
    if is_built_from_counts(model):
        raise InputError(
            "A model built from the counts cannot check the ranking by density: it was made to "
            "match those densities.",
            TO_LANDSCAPES,
        )
    if len(model.patches) < TOP:
        raise InputError(f"Comparing two rankings needs at least {TOP} patches.", TO_LANDSCAPES)
    yield from map(_density_check, patch_effects(project))


def check_families(project: Project) -> Iterator[FamilyCheck]:
    count, seed = project.sensitivity.landscapes, project.randomness.seed
    found: dict[Kernel, list[Agreement]] = {kernel: [] for kernel in FAMILIES}
    seeds = np.random.default_rng([seed, LANDSCAPES]).integers(2**31, size=count).tolist()
    for number, own_seed in enumerate(seeds):
        report_progress(number / count)
        for kernel, agreements in found.items():
            model = grid_family(kernel, own_seed)
            run = one_pass(Dynamics(model), FAMILY_WINDOW, FAMILY_REPLICATES, (own_seed,))
            agreements.append(Agreement.of(run.elasticity, run.share, model.patches.habitat))
        yield _family_check(found)


def _midranks(ranks: Integers) -> Floats:
    return ranks + (np.bincount(ranks)[ranks] - 1) / 2


def _density_check(effects: Effects) -> DensityCheck:
    patches, averages = effects.model.patches, effects.run.averages
    agreement = Agreement.of(averages.elasticity, averages.share, patches.habitat)
    cells = agreement.by_effect.tolist(), agreement.by_density.tolist()
    rows = sorted(zip(patches.names, *cells, strict=True), key=lambda row: row[1])
    columns = (Column("Patch"), Column("By effect"), Column("By density"))
    table = Table("The two rankings", columns, tuple(rows), "Both are for each unit of habitat.")
    per_unit = effects.elasticity.times(1 / patches.habitat)
    if per_unit.values.std() <= CLEAR_SPREAD * per_unit.errors.mean() + 1e-9 * per_unit.values[0]:
        summary = Summary("The patches' effects are too alike to rank, so this checks nothing.")
    else:
        summary = _verdict(agreement, _halves(averages, patches.habitat), rows[0][0])
    return DensityCheck(patches.names, agreement, table, summary)


def _halves(averages: Averages, habitat: Floats) -> list[float]:
    parts = (slice(first, None, 2) for first in (0, 1))
    return [
        Agreement.of(averages.elasticity[:, part], averages.share[:, part], habitat).correlation
        for part in parts
    ]


def _verdict(agreement: Agreement, halves: list[float], leader: str) -> Summary:
    correlation, place = agreement.correlation, agreement.leaders_density_rank
    unsafe = (Notice("Density is a poor guide in this model. Go by the map of effects."),)
    if np.isnan(correlation):
        return Summary(
            "The patches are equally dense, though their effects differ.", "", (), unsafe
        )
    shown, first, second = (f"{each:z.2f}".replace("-", "−") for each in (correlation, *halves))
    sentence = (
        f"The two rankings have a correlation of {shown} ({first} and {second} in the two halves "
        f"of the run). “{leader}”, first by effect for its habitat, is number {place:,} by "
        "density."
    )
    is_safe = correlation >= SAFE_CORRELATION and place <= TOP
    return Summary(sentence, notices=() if is_safe else unsafe)


def _family_check(found: dict[Kernel, list[Agreement]]) -> FamilyCheck:
    curves, rows = {}, []
    for kernel, agreements in found.items():
        ranks = np.transpose([each.by_density[np.argsort(each.by_effect)] for each in agreements])
        bands = bands_of(ranks.astype(float), FAMILY_BAND)
        curves[kernel] = Curve(np.arange(1.0, len(ranks) + 1), np.median(ranks, axis=1), bands)
        spread = np.quantile([each.correlation for each in agreements], [0.5, 0, 1]).tolist()
        hits = sum(each.leaders_density_rank <= TOP for each in agreements)
        rows.append((FAMILIES[kernel], *spread, f"{hits:,} of {len(agreements):,}"))
    titles = ("Median", "Lowest", "Highest")
    columns = (
        Column("Landscape"),
        *(Column(title, "{:.2f}".format) for title in titles),
        Column("Top patch found"),
    )
    medians = phrases.listing([f"{row[1]:.2f} ({row[0].lower()})" for row in rows])
    sentence = (
        f"Over {phrases.counted(len(agreements), 'simulated landscape')} of each family, the "
        f"median correlation of density rank with effect rank is {medians}."
    )
    return FamilyCheck(
        curves, Table("Rank correlation", columns, tuple(rows), FOUND), Summary(sentence)
    )
