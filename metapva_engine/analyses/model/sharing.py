"""The question that decides a drawn model's risk: do its patches share good and bad years?"""

from collections.abc import Iterator
from dataclasses import replace

from metapva_engine.model.model import Model
from metapva_engine.notices import Notice, Remedy

ANSWERS = {"Each has its own": 0.0, "Partly (0.5)": 0.5, "All share them": 1.0}


def is_sharing_open(model: Model) -> bool:
    """Whether the patches are independent only because nobody has said otherwise."""
    years = model.environment
    is_unsaid = years.kind == "uniform" and not years.correlation and not years.confirmed
    varies = model.patches.sigma2.any() or model.cycle.varies
    return bool(is_unsaid and varies and len(model.patches) > 1)


def with_sharing(model: Model, correlation: float) -> Model:
    years = replace(model.environment, kind="uniform", correlation=correlation, confirmed=True)
    return replace(model, environment=years)


def sharing_notices(model: Model) -> Iterator[Notice]:
    if is_sharing_open(model):
        yield Notice(
            "Do the patches share their good and bad years? So far each has its own, which gives "
            "the lowest risk.",
            remedies=tuple(
                Remedy(text, with_sharing(model, value)) for text, value in ANSWERS.items()
            ),
        )
