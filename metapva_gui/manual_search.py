"""Finding the parts of the manual that have some words."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from metapva_gui.bundled import MANUAL

HEADING = re.compile(r"```.*?```|^#+ ([^\n]+)", re.MULTILINE | re.DOTALL)
MARKUP = re.compile(r"!\[[^\]]*\]\([^)]*\)|\]\([^)]*\)|\|-[-|]*|[\[*`|]")
# Few keyboards have these.
SPELLED = str.maketrans({"λ": "lambda ", "μ": "mu ", "σ": "sigma ", "-": " "})
# People type questions.
FILLERS = {"a", "an", "the", "how", "what", "do", "does", "i", "is", "my", "to", "of", "can"}
ENDING = re.compile(r"(?<=\w{4})(?:ing|ies|ed|es|s|e|y)$")
HEADING_WEIGHT, GLOSSARY_WEIGHT, MOST_COUNTED = 10, 3, 3
BEFORE, EXCERPT_LENGTH = 40, 150


@dataclass(frozen=True)
class Passage:
    """What stands under one heading of the page `topic`, as plain text."""

    topic: str
    page_title: str
    heading: str
    text: str


@cache
def passages_of(topic: str) -> tuple[Passage, ...]:
    source = (MANUAL / f"{topic}.md").read_text(encoding="utf-8")
    headings = [match for match in HEADING.finditer(source) if match[1]]
    ends = [*(each.start() for each in headings[1:]), len(source)]
    return tuple(
        Passage(topic, _plain(headings[0][1]), _plain(each[1]), _plain(source[each.end() : end]))
        for each, end in zip(headings, ends, strict=False)
    )


def search(query: str) -> list[Passage]:
    """Those that have every word, best first."""
    stems = _stems(query)
    topics = sorted(path.stem for path in MANUAL.glob("*.md"))
    scores = {each: _score(each, stems) for topic in topics for each in passages_of(topic)}
    return sorted((each for each in scores if scores[each]), key=lambda each: -scores[each])


def excerpt(passage: Passage, query: str) -> str:
    """From a little before the first word that was asked for."""
    stems, words = tuple(_stems(query)), passage.text.split()
    first = next((n for n, word in enumerate(words) if _folded(word).startswith(stems)), 0)
    start = len(" ".join(words[:first])) - BEFORE
    text = "…" + passage.text[start:].partition(" ")[2] if start > 0 else passage.text
    return text if len(text) <= EXCERPT_LENGTH else text[:EXCERPT_LENGTH].rpartition(" ")[0] + "…"


def _plain(markdown: str) -> str:
    return " ".join(MARKUP.sub("", markdown).split())


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().translate(SPELLED)


def _stems(query: str) -> list[str]:
    words = re.findall(r"\w+", _folded(query))
    return [ENDING.sub("", each) for each in [w for w in words if w not in FILLERS] or words]


@cache
def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", _folded(text)))


def _score(passage: Passage, stems: list[str]) -> int:
    def mentions(text: str, stem: str) -> int:
        return min(sum(word.startswith(stem) for word in _words(text)), MOST_COUNTED)

    scores = [
        HEADING_WEIGHT * mentions(passage.heading, stem) + mentions(passage.text, stem)
        for stem in stems
    ]
    if not scores or not all(scores):
        return 0
    return sum(scores) + GLOSSARY_WEIGHT * (passage.topic == "glossary")
