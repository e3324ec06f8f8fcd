"""The terms that the glossary explains, and where they stand in a text."""

import re
from collections.abc import Iterator
from functools import cache

from metapva_gui.manual_search import passages_of

GLOSSARY = "glossary"
# Each heading of the glossary, and the words that link to it.
TERMS = {
    "Autocorrelation": r"[Aa]utocorrelation",
    "Brood": r"[Bb]roods?|[Rr]ecruits",
    "Carrying capacity": r"[Cc]arrying capacity",
    "Correlation": r"[Cc]orrelations?|[Ss]ynchrony",
    "Counting error": r"[Cc]ounting[ -]error",
    "Dennis method": r"Dennis(?:'s)? method",
    "Density dependence": r"[Dd]ensity[ -]dependen(?:ce|t)",
    "Diffusion approximation": r"[Dd]iffusion approximation",
    "Dispersal": r"[Dd]ispersal",
    "Elasticity": r"[Ee]lasticit(?:y|ies)",
    "Generation time": r"[Gg]eneration time|generations",
    "Growth rate λ": r"(?:[Gg]rowth rate )?λ",
    "Hatchery fish": r"[Hh]atchery fish",
    "Integrated risk": r"[Ii]ntegrated risk",
    "Interval": r"intervals?",
    "Mature animals": r"[Mm]ature (?:animals|individuals)",
    "Mean log growth μ": r"μ",
    "Median": r"[Mm]edian",
    "Metapopulation": r"[Mm]etapopulations?",
    "Power": r"^Power|power|[Ff]alse alarms?",
    "Prior": r"priors?|posterior",
    "Red List criteria": r"Red List(?: criteria)?|(?:Critically )?Endangered|Vulnerable"
    r"|^(?:A[1-4]|C1)(?=:)",
    "REML": r"REML",
    "Reproductive value": r"[Rr]eproductive values?",
    "Risk": r"^Risk|[Qq]uasi-extinction|probability(?= of an? )",
    "Running sum": r"[Rr]unning[ -]sum",
    "Sources and sinks": r"sources|sinks?",
    "State-space model": r"[Ss]tate-space",
    "Support": r"[Ss]upport(?= for)",
    "Year-to-year variance σ²": r"(?:[Yy]ear-to-year variance )?σ²",
}
_ANY_TERM = re.compile(rf"(?<!\w)(?:{'|'.join(f'({words})' for words in TERMS.values())})(?!\w)")


def terms_in(text: str) -> Iterator[tuple[str, int, int]]:
    """Each term's heading, and the start and end of its first mention."""
    headings, found = list(TERMS), set[int]()
    for match in _ANY_TERM.finditer(text):
        if match.lastindex and match.lastindex not in found:
            found.add(match.lastindex)
            yield headings[match.lastindex - 1], *match.span()


@cache
def meaning(term: str) -> str:
    """The first sentence of its entry."""
    (entry,) = [each for each in passages_of(GLOSSARY) if each.heading == term]
    return entry.text.partition(". ")[0].removesuffix(".") + "."
