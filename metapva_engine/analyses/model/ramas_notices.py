"""What users are told of a model that came from a RAMAS file."""

from collections.abc import Iterator
from dataclasses import replace

from metapva_engine import phrases
from metapva_engine.model.model import Model
from metapva_engine.notices import Notice, Remedy


def ramas_notices(model: Model) -> Iterator[Notice]:
    if (source := model.ramas) is None:
        return
    if source.left_out:
        yield Notice(
            f"This is not the whole RAMAS model. Left out: {phrases.listing(source.left_out, 3)}.",
            details=source.left_out if len(source.left_out) > 3 else (),
            remedies=(Remedy("Go on without", replace(model, ramas=replace(source, left_out=()))),),
        )
    if source.untested:
        yield Notice(
            f"The RAMAS file needs {phrases.counted(len(source.untested), 'rule')} that could not "
            "be tested against RAMAS.",
            "note",
            tuple(f"{each[0].upper()}{each[1:]}." for each in source.untested),
        )
