"""The patches that money can be spent on: the model's, or else the sites of the counts."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.site_shares import site_shares
from metapva_engine.analyses.model.from_data import USUAL_DISPERSAL
from metapva_engine.analyses.risk.basis import estimate_inputs
from metapva_engine.importing.sheet import clean
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.settings import Dispersal
from metapva_engine.model.tables import patch_positions
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project

EVERYWHERE = ("all", "everywhere", "all patches", "all sites")
WHOLE = "The population"
JOINER = "; "
FROM_COUNTS = (
    "With no model, each site counts by its recent share of the total, and "
    f"{phrases.percent(USUAL_DISPERSAL)} of the animals mix each year."
)


@dataclass(frozen=True)
class Places:
    """Finds patches by their names or their groups', whatever the case and the spacing."""

    model: Model

    def find(self, where: str) -> tuple[int, ...]:
        """The patches that a text names, or an InputError that names the part that is unknown."""
        if not where.strip() and len(self.model.patches) == 1:
            return (0,)
        found = sorted({patch for part in self._parts(where) for patch in self._one(part)})
        if not found:
            raise InputError("It names no patch. Give one or more, a group, or “All”.")
        return tuple(found)

    def _parts(
        self, text: str, separators: tuple[str, ...] = (";", "[,+&|]", " and ")
    ) -> list[str]:
        """Names may have commas in them, so a text is split only while it is unknown."""
        if _key(text) in self._known or not separators:
            return [text.strip()] if text.strip() else []
        pieces = re.split(separators[0], text)
        return [part for piece in pieces for part in self._parts(piece, separators[1:])]

    def _one(self, name: str) -> list[int]:
        names = self.model.patches.names
        if name in names:
            return [names.index(name)]
        if (found := self._known.get(_key(name))) is not None:
            return found
        close = get_close_matches(name, names, 1, 0.7)
        advice = f"Is it “{close[0]}”?" if close else "Use a name from the map, or a group's."
        raise InputError(f"There is no patch “{name}”. {advice}")

    @cached_property
    def _known(self) -> dict[str, list[int]]:
        patches = self.model.patches
        known = {word: list(range(len(patches))) for word in EVERYWHERE}
        known |= {_key(group): members.tolist() for group, members in patches.members.items()}
        return known | {_key(name): [place] for place, name in enumerate(patches.names)}


def acting_model(project: Project) -> Model:
    """The project's model, or else one with no trend and no chance that holds the sites' shares."""
    if project.model:
        return project.model
    if (project.typed.in_use and project.counts is None) or project.series.indices:
        return Model(patches=Patches.named([WHOLE], sigma2=0))
    return _steady_sites(estimate_inputs(project))


def place_notices(project: Project) -> tuple[Notice, ...]:
    if project.model or len(acting_model(project).patches) == 1:
        return ()
    return (Notice(FROM_COUNTS, "note", remedies=(Remedy("Make a model", place="model/map"),)),)


@lru_cache(maxsize=2)
def _steady_sites(project: Project) -> Model:
    """Leavers join one pool, and settle by the sites' shares. Those that return never left."""
    found = site_shares(project)
    if not found.sizes.any():
        raise InputError("The latest counts are all zero, so there is no population to help.")
    info = found.table.site_info
    landscape, columns = patch_positions(info)
    if all(each.cost for each in info):
        columns["cost"] = np.array([each.cost for each in info], dtype=float)
    patches = Patches.named(
        found.table.sites,
        groups=[each.group for each in info],
        size=found.sizes,
        sigma2=0,
        dispersal=USUAL_DISPERSAL * (1 - found.shares),
        **columns,
    )
    return Model(patches=patches, landscape=landscape, dispersal=Dispersal(kernel="size"))


def _key(name: str) -> str:
    return clean(name).casefold()
