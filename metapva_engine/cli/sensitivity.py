"""`metapva-cli sensitivity`."""

import importlib
import math
import time
from argparse import Namespace

from metapva_engine import phrases
from metapva_engine.analyses.model.ramas_notices import ramas_notices
from metapva_engine.analyses.sensitivity.effect_layers import LAYER_NAMES, error_text, patch_table
from metapva_engine.analyses.sensitivity.group_effects import effects_by_group
from metapva_engine.analyses.sensitivity.patch_effects import Effects, patch_effects
from metapva_engine.cli.command import Answer, Command
from metapva_engine.cli.model_arguments import add_model_arguments, read_model_project
from metapva_engine.findings import Column, Table
from metapva_engine.progress import final_result


def run(arguments: Namespace) -> Answer:
    project, notices = read_model_project(arguments)
    # Loading a library is not part of the computation that `seconds` reports.
    importlib.import_module("scipy.sparse")
    started = time.perf_counter()
    effects: Effects = final_result(patch_effects(project, beside_run=False))
    seconds = time.perf_counter() - started
    patches = effects.model.patches
    mu, mu_error = math.log(effects.rate), effects.rate_error / effects.rate
    found, shares = effects.elasticity, effects.run.averages.share.mean(axis=1)
    rows = zip(patches.names, found.values, found.errors, shares, strict=True)
    keys = ("name", "elasticity", "elasticity_error", "share")
    values = {
        "mu": mu,
        "mu_error": mu_error,
        "converged": effects.run.forgets_start and effects.run.is_sharp,
        "patches": [dict(zip(keys, row, strict=True)) for row in rows],
        "seconds": seconds,
    }
    columns = (Column("Quantity"), Column("Value", phrases.parameter), Column("±", error_text))
    growth = (("λ", effects.rate, effects.rate_error), ("μ", mu, mu_error))
    layers = {layer: effects.layer(layer) for layer in LAYER_NAMES}
    tables = [Table("Long-term growth", columns, growth), patch_table(effects.model, layers)]
    if patches.members:
        tables.append(effects_by_group(effects).table)
    return Answer(
        values, tuple(tables), (*notices, *ramas_notices(effects.model), *effects.notices)
    )


COMMAND = Command(
    "sensitivity", "Rank a model's patches by their effect on λ.", add_model_arguments, run
)
