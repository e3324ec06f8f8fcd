"""The analysis of a projection matrix, for Python programs."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.life_cycle import projection_notices, stage_table
from metapva_engine.importing import read_sheet
from metapva_engine.model.stages.life_cycle import LifeCycle
from metapva_engine.model.stages.projection import Projection, project_matrix
from metapva_engine.model.stages.reading import as_life_cycle, read_matrices, stated_births
from metapva_engine.notices import Notice

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class MatrixAnalysis(Projection):
    """Arrays follow `stages`. In `elasticity`, columns are the stages moved from."""

    stages: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()

    def to_frame(self) -> "pd.DataFrame":
        """A row for each stage."""
        return stage_table(self.stages, self, None).to_frame().set_index("Stage")

    def __repr__(self) -> str:
        count = phrases.counted(len(self.stages), "stage")
        return f"<MatrixAnalysis: {count}, λ = {self.growth_rate:.4g}>"


def analyse_matrix(path: str | Path, *, births: Sequence[str] = ()) -> MatrixAnalysis:
    """λ, stable stages, reproductive values and elasticities, as `metapva-cli matrix` finds them.

    Generation time needs `births`: each is "FROM:TO", or the name of a stage that young enter.
    """
    matrices = read_matrices(read_sheet(path), f"“{Path(path).name}”")
    stated = (
        stated_births(matrices, [births] if isinstance(births, str) else births) if births else None
    )
    cycle = as_life_cycle(matrices, stated)
    found = project_matrix(cycle.mean_matrix(), stated)
    notices = [*matrices.notices, *projection_notices(cycle.names, found), *_guess_notices(cycle)]
    if cycle.yearly:
        notices.append(Notice(f"These figures are for the mean of {len(cycle.rates)} matrices."))
    return MatrixAnalysis(**vars(found), stages=cycle.names, notices=tuple(notices))


def _guess_notices(cycle: LifeCycle) -> list[Notice]:
    """Survival over 1 in a stage that breeds cannot be told from births outside the first row."""
    doubtful = cycle.births * cycle.mean_matrix() * cycle.births_guessed
    doubtful[0, 1:] = 0
    cells = [f"“{cycle.names[a]}” to “{cycle.names[b]}”" for b, a in np.argwhere(doubtful)]
    text = (
        f"Survival adds up to more than 1 unless these are births: {phrases.listing(cells)}. "
        "If they are not, correct them."
    )
    return [Notice(text)] * bool(cells)
