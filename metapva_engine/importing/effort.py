"""The effort behind each count."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.importing import meanings, words
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.options import Answer, Doubt, ImportOptions, Question, Role
from metapva_engine.notices import Notice

_EFFORT = words.Words("effort aufwand esfuerzo")
# Matched against a header's words run together.
_PERHAPS_EFFORT = re.compile(
    "(line|route|transect|survey)cov(erage)?|(transect|route|survey)length(k?m)?"
    "|(n|no|number|total)?(of)?(party|survey|observer|person|search|trap|net|boat|camera|rod)"
    "(hours|hrs|days|nights|minutes)|totalhours"
    "|(area|k?m|miles|kilomet(er|re)s|distance|length|ha|hours)"
    "(surveyed|searched|walked|covered|sampled|flown|driven|fished)(k?m|ha)?"
    "|(n|no|number)(of)?(traps|hooks|nets|hauls|tows)"
)


def effort_column(frame: Frame, counts: Iterable[int], others: Iterable[int]) -> dict[int, Role]:
    """None where the counts are already a rate."""
    if any(meanings.RATES.within(frame.own_name(column)) for column in counts):
        return {}
    headed = [c for c in others if names_effort(frame.own_name(c))]
    varied = [c for c in headed if frame.cells(c).kind == "numbers" and frame.cells(c).texts[1:]]
    surest = sorted(varied, key=lambda column: not _EFFORT.within(frame.own_name(column)))
    return dict.fromkeys(surest[:1], "effort")


def names_effort(name: str) -> bool:
    if _EFFORT.within(name):
        return not (meanings.RATES | words.IDENTIFIER).within(name)
    return bool(_PERHAPS_EFFORT.fullmatch("".join(words.words_in(name))))


def describe_effort(
    frame: Frame, column: int, effort: Floats, options: ImportOptions
) -> Iterator[Notice]:
    """`effort` is by site and year."""
    known = effort[np.isfinite(effort).any(axis=1)]
    if not known.size or (np.nanmax(known, axis=1) == np.nanmin(known, axis=1)).all():
        return
    title, name = frame.title(column), frame.reference(column)
    span = f"from {phrases.number(np.nanmin(known))} to {phrases.number(np.nanmax(known))}"
    if _EFFORT.within(name) or any(role == "effort" for _, role in options.roles):
        yield Notice(
            f"The effort under {title} varies, {span}. The counts are kept as counted, and "
            "the analyses take them to be in proportion to it. If not, mark the column as unused."
        )
        return
    yield Doubt.about(
        Question(
            f"Is {title} the effort, so that twice as much finds twice as many? It runs {span}, "
            "and was taken as the effort.",
            f"--effort {name!r} or --role {name + '=unused'!r}",
            Answer("It is the effort", replace(options, roles=(*options.roles, (name, "effort")))),
            Answer("Do not use it", replace(options, roles=(*options.roles, (name, "unused")))),
        )
    )
