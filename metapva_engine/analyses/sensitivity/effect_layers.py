"""What a sensitivity run says of each patch, in the forms that users see."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.density import ranks_of
from metapva_engine.findings import Column, Table
from metapva_engine.model.model import Model
from metapva_engine.model.sensitivity import Estimates
from metapva_engine.model.sensitivity_options import Layer
from metapva_engine.model.sensitivity_pass import Averages

LAYER_NAMES: dict[Layer, str] = {
    "effect": "Effect on λ",
    "density": "Mean density",
    "value": "Reproductive value",
    "dispersal": "Effect of dispersal",
    "cost": "Effect per cost",
}
LAYER_MEANINGS: dict[Layer, str] = {
    "effect": "The patch's share of λ's response to growth. At 0.2, growth that is 1% better "
    "there makes λ about 0.2% higher. The effects add up to 1.",
    "density": "Individuals per unit of habitat in the long run. The whole landscape's is 1.",
    "value": "What an individual there adds to the distant future. The average individual's is 1.",
    "dispersal": "How λ responds to the share that leaves. At −0.2, one more in a hundred leaving "
    "makes λ about 0.2% lower.",
    "cost": "The effect on λ over the cost: where money buys most, while sums are small.",
}
SMALLEST_SHOWN = 0.0001
ROUNDING = 1e-12


def error_text(error: float) -> str:
    if error < ROUNDING:
        return "0"
    if error < SMALLEST_SHOWN:
        return f"under {SMALLEST_SHOWN}"
    return np.format_float_positional(error, 1, fractional=False, trim="-")


def share_text(share: float) -> str:
    return f"{share:.0%}" if share >= 0.0995 else f"{100 * share:.2g}%"


def layer_of(layer: Layer, model: Model, averages: Averages, rate: float) -> Estimates:
    patches = model.patches
    match layer:
        case "effect":
            return Estimates.of(averages.elasticity)
        case "density":
            return Estimates.of(averages.share).times(patches.habitat.sum() / patches.habitat)
        case "value":
            return _reproductive_values(averages)
        case "dispersal":
            found = Estimates.of(averages.dispersal)
            return Estimates(np.where(abs(found.values) < ROUNDING, 0, found.values), found.errors)
        case "cost":
            return Estimates.of(averages.elasticity).times(rate / patches.cost)


def patch_table(model: Model, layers: dict[Layer, Estimates]) -> Table:
    """Ranked by the first of the layers."""
    first = next(iter(layers))
    ranks = ranks_of(np.nan_to_num(layers[first].values))
    columns = [Column("Rank", phrases.year), Column("Patch")]
    cells = [ranks.tolist(), model.patches.names]
    for layer, found in layers.items():
        show = phrases.parameter if layer in ("effect", "dispersal") else phrases.number
        columns += [Column(LAYER_NAMES[layer], show), Column("SE", error_text)]
        cells += [found.values.tolist(), found.errors.tolist()]
    rows = sorted(zip(*cells, strict=True), key=lambda row: row[0])
    note = "SE is the Monte Carlo standard error."
    return Table(f"Patches by {LAYER_NAMES[first].lower()}", tuple(columns), tuple(rows), note)


def _reproductive_values(averages: Averages) -> Estimates:
    """Averaged over individuals, so that effect = share × value. An empty patch has none."""
    share = averages.share.mean(axis=1)
    share = np.where(share > 1e-150, share, np.nan)
    values = averages.elasticity.mean(axis=1) / share
    residuals = averages.elasticity - values[:, None] * averages.share
    return Estimates(values, Estimates.of(residuals).errors / share)
