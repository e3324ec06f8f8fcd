"""Why a site and year repeat: the column that explains it, and the answers that suit."""

from dataclasses import dataclass, replace
from typing import Literal

from metapva_engine.arrays import Integers
from metapva_engine.importing import meanings, words
from metapva_engine.importing.frame import Frame, combinations, combined
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.options import RULE_NAMES, Answer, DuplicateRule, ImportOptions
from metapva_engine.importing.roles import header_role

MOST_FILTER_VALUES = 3
Cause = Literal["visits", "parts", "unknown"]

_VISIT = words.Words(
    "visits? surveys? round replicate rep pass flight occasion session period date datum fecha"
    " month day doy julian week observers? rpid event"
)
_PART = words.SITE | words.Words(
    "sub(site|colony|plot|area|unit)s? section sector segment stop point quadrat zone part sex"
)
_REMARKS = words.Words("notes? comments? remarks? quality flag accuracy")
_RULES: dict[Cause, tuple[DuplicateRule, ...]] = {
    "visits": ("largest", "mean", "sum"),
    "parts": ("sum", "largest", "mean"),
    "unknown": ("largest", "mean", "sum"),
}
_ADVICE: dict[Cause, str] = {
    "visits": ", so they look like repeat visits. Take the largest or the mean: a sum would count "
    "animals twice, and would rise with the number of visits",
    "parts": ", so they look like parts of one site, which add up",
    "unknown": "",
}


@dataclass(frozen=True)
class Explanation:
    """The first answer is `likely` right where the cause is known."""

    text: str
    flag: str
    answers: tuple[Answer, ...]
    likely: bool = False


def explain(
    frame: Frame, layout: Layout, rows: Integers, slots: Integers, options: ImportOptions
) -> Explanation:
    """`rows` are those that clash, each with its slot among sites and years."""
    clashes = combinations(slots)
    others = set(frame.columns) - {*layout.counts, *layout.site, *layout.by}
    told = {
        column: (combinations(slots, frame.cells(column).codes[rows]) - clashes)
        / (len(rows) - clashes)
        for column in sorted(others)
    }
    causes = {column: _cause(frame, layout, column) for column in told}
    known = [c for c in told if causes[c] != "unknown" and told[c] >= 0.5]
    labels = [c for c in told if told[c] == 1 and _is_label(frame, layout, c)]
    column = min(known or labels, key=lambda c: (-told[c], len(frame.cells(c).texts)), default=None)
    cause = "unknown" if column is None else causes[column]
    rules = [Answer(RULE_NAMES[rule], replace(options, duplicates=rule)) for rule in _RULES[cause]]
    flag = "--duplicates {}, {} or {}".format(*_RULES[cause])
    if (part := _part_of_each_visit(frame, layout, rows, slots, causes)) is not None:
        text = f" The rows differ in {frame.title(part)}, and also by visit."
        answers = (_apart(frame, layout, part, options), *rules)
        return Explanation(text, f"a further --site, and {flag}", answers, likely=True)
    if column is None:
        lacks_sites = not layout.site and len(layout.counts) == 1
        text = " No column names the sites; if these are different sites, add one." * lacks_sites
        return Explanation(text, flag, tuple(rules))
    alike = [c for c in known if causes[c] == cause and c != column]
    alike = sorted(alike, key=lambda c: frame.cells(c).kind != "text")[:1]
    text = f" The rows differ in {frame.titles([column, *alike])}{_ADVICE[cause]}."
    if cause == "visits" or not _is_label(frame, layout, column):
        return Explanation(text, flag, tuple(rules), likely=True)
    flag += ", or with --where or a further --site"
    answers = _with_labels(frame, layout, column, cause, rules, options)
    # Units harm nothing, unless they cut a few stray repeats' series into pieces.
    is_usual = cause == "parts" or 20 * len(rows) >= len(frame.body)
    return Explanation(text, flag, answers, likely=is_usual)


def _with_labels(
    frame: Frame,
    layout: Layout,
    column: int,
    cause: Cause,
    rules: list[Answer],
    options: ImportOptions,
) -> tuple[Answer, ...]:
    name, values = frame.reference(column), frame.cells(column).texts
    each = Answer(f"A unit for each “{name}”", replace(options, by=(*options.by, name)))
    apart = _apart(frame, layout, column, options)
    only = [
        Answer(f"Keep only “{value}”", replace(options, where=(*options.where, (name, value))))
        for value in values
        if len(values) <= MOST_FILTER_VALUES
    ]
    if cause == "parts":
        return rules[0], apart, *rules[1:], each, *only
    return each, apart, *only, *rules


def _cause(frame: Frame, layout: Layout, column: int) -> Cause:
    name = frame.own_name(column)
    if header_role(frame, column) in ("latitude", "longitude", "x", "y"):
        return "parts"
    if column == layout.year or (_VISIT.within(name) and not _PART.within(name)):
        return "visits" if not words.Words("type method").within(name) else "unknown"
    texts = [text for text in frame.cells(column).texts[:50] if text]
    sexes = len(texts) > 1 and all(map(meanings.SEXES.make_up, texts))
    return "parts" if _PART.within(name) or sexes else "unknown"


def _is_label(frame: Frame, layout: Layout, column: int) -> bool:
    """Text or whole numbers that recur, as an ID of each row does not."""
    cells = frame.cells(column)
    if column == layout.year or layout.roles.get(column, "group") != "group":
        return False
    if _REMARKS.within(frame.own_name(column)):
        return False
    recur = 2 * len(cells.texts) <= len(frame.body)
    if cells.kind == "text":
        return recur or len(cells.texts) <= MOST_FILTER_VALUES
    return recur and all(text.isdecimal() for text in cells.texts[:200] if text)


def _part_of_each_visit(
    frame: Frame, layout: Layout, rows: Integers, slots: Integers, causes: dict[int, Cause]
) -> int | None:
    """Parts that were each visited several times can be neither all added nor all compared."""
    codes = {column: frame.cells(column).codes[rows] for column in causes}
    visits = combined(slots, *(codes[c] for c in causes if causes[c] == "visits"))
    for part in (c for c in causes if causes[c] == "parts" and _is_label(frame, layout, c)):
        alone = max(combinations(visits), combinations(slots, codes[part]))
        if combinations(visits, codes[part]) > alone:
            return part
    return None


def _apart(frame: Frame, layout: Layout, column: int, options: ImportOptions) -> Answer:
    site = tuple(map(frame.reference, (*layout.site, *layout.qualifiers, column)))
    return Answer(f"Tell sites apart by “{site[-1]}”", replace(options, site=site))
