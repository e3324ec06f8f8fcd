"""Saying each thing once. The analyses word their results for a screen that shows one at a time."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from metapva_engine import phrases
from metapva_engine.findings import Table

# A stop after a capital or a short word may end “Valley Ck.” or “et al.”, and not a sentence.
BETWEEN_SENTENCES = re.compile(r"(?:(?<=[a-z]{4}\.)|(?<= [a-z]{3}\.)|(?<=[\d%)”λμ²]\.)) (?=[^a-z])")
SCREEN_HINT = re.compile(r"(?:^|(?<=\. ))(?:Click|Double-click|Drag|Press) [^.]*\. ?")
FIGURE_AND_WORDS = re.compile(r"(?P<figure>.+: [^:]*[\d%]) (?P<words>[a-z ]{12,})")
# Fewer words than this may be a piece of a name.
FEWEST_WORDS, FEWEST_WORDS_IN_A_CELL = 4, 9


def sentences(text: str) -> list[str]:
    return BETWEEN_SENTENCES.split(text) if text else []


class Said:
    """The sentences that a part of the report has used."""

    def __init__(self) -> None:
        self._known: set[str] = set()

    def fresh(self, text: str) -> str:
        """Without the sentences that have been said, and those that only suit a screen."""
        kept = []
        for sentence in sentences(SCREEN_HINT.sub("", text).strip()):
            if sentence not in self._known or len(sentence.split()) < FEWEST_WORDS:
                kept.append(sentence)
            self._known.add(sentence)
        return " ".join(kept)

    def answer(self, text: str) -> str:
        """Without an opening that restates another answer. A verdict after it is its own."""
        whole = sentences(text)
        start = next((n for n, each in enumerate(whole) if each not in self._known), len(whole))
        self._known.update(whole)
        rest = " ".join(whole[start:])
        return re.sub(r"^If that ", "If the long-term trend ", rest) if start else rest


def grouped(details: Sequence[str]) -> tuple[str, ...]:
    """Details that end alike become one, such as “A and B: no counts”."""
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    endings = Counter(sentences(detail)[-1] for detail in details if detail)
    remarks = Counter(detail.partition(": ")[2] for detail in details)
    for detail in filter(None, details):
        *opening, last = sentences(detail)
        name, colon, remark = detail.partition(": ")
        if opening and endings[last] > 1 and not (colon and remarks[remark] > 1):
            groups[" ", last].append(" ".join(opening))
        else:
            groups[(colon, remark) if colon else ("", detail)].append(name)
    return _said_once([_joined(heads, *ending) for ending, heads in groups.items()])


def _said_once(details: list[str]) -> tuple[str, ...]:
    """Of “1950: 18% was counted” and “1951: 11% was counted”, the second needs only its figure."""
    parts = [FIGURE_AND_WORDS.fullmatch(detail) for detail in details]
    found = [part for part in parts if part]
    if len(found) < len(details) or len({part["words"] for part in found}) != 1:
        return tuple(details)
    return (details[0], *(part["figure"] for part in found[1:]))


def _joined(heads: list[str], link: str, ending: str) -> str:
    if not link:
        return ending
    return (" ".join(heads) if link == " " else phrases.listing(heads, len(heads))) + link + ending


def footnoted(table: Table) -> Table:
    """A sentence that fills several cells is given once, under the table."""
    texts = Counter(cell for row in table.rows for cell in row[1:] if isinstance(cell, str))
    repeated = [text for text, times in texts.items() if times > 1 and _is_sentence(text)]
    if not repeated:
        return table
    marks = {text: f"Note {number}" for number, text in enumerate(repeated, 1)}
    rows = tuple(
        (name, *(marks.get(cell, cell) if isinstance(cell, str) else cell for cell in cells))
        for name, *cells in table.rows
    )
    notes = [f"{mark}: {text.removesuffix('.')}." for text, mark in marks.items()]
    return replace(table, rows=rows, note=" ".join([*notes, table.note]).strip())


def _is_sentence(text: str) -> bool:
    fewest = FEWEST_WORDS + 2 if text.endswith(".") else FEWEST_WORDS_IN_A_CELL
    return len(text.split()) >= fewest
