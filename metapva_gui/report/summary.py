"""The report's first page: each question with its answer, in plain words."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from metapva_engine import phrases
from metapva_engine.findings import KeyFigure, Summary
from metapva_engine.notices import Notice
from metapva_engine.project.project import Project
from metapva_engine.report.record import UNTITLED, report_title
from metapva_gui.report.blocks import Block, KeyFigures, Text
from metapva_gui.report.repeats import Said

# The summary answers these from the pages' headlines, or from the section named.
QUESTIONS = {
    "data": "What was counted?",
    "estimate": "Is the population declining?",
    "estimate/status": "Is it the same everywhere?",
    "risk": "How likely is a collapse?",
    "risk/red-list": "How does it rank on the Red List?",
    "data/hatchery": "What difference do hatchery fish make?",
    "model": "What is in the model?",
    "model/run": "What becomes of the model?",
    "sensitivity": "Where does effort buy the most?",
    "actions": "What would the plans achieve?",
    "actions/budget": "What should be funded?",
    "actions/plan-counts": "How much counting is enough?",
}
CHECKS_QUESTION = "What did the checks find?"
MOST_WARNINGS = 4
MODEL_INTERVALS = (
    " A Monte Carlo error is only that of simulating the model: it takes the settings as true."
)
READING = (
    "λ is the factor by which the population typically changes in a year: below 1 is a decline. "
    "An interval shows how unsure a figure is, and a decision should hold across it. Projections "
    "assume that conditions stay as they were estimated or modelled."
)


def opening(project: Project) -> Iterator[Block]:
    today = date.today()
    title = report_title(project)
    yield Text(title, "title")
    yield Text(f"{UNTITLED}, " * (title != UNTITLED) + f"{today.day} {today:%B %Y}", "muted")
    if project.about.origin:
        yield Text(project.about.origin, "muted")


def summary_page(
    answers: Mapping[str, Summary],
    checks: Sequence[Summary],
    sections: Mapping[str, Summary],
    missing: Sequence[str],
) -> Iterator[Block]:
    """`answers` are keyed like QUESTIONS, and `sections` by their headings."""
    said = Said()
    shown: set[KeyFigure] = set()
    yield Text("Summary", "chapter")
    for key, answer in answers.items():
        if not (sentence := said.answer(answer.sentence)):
            continue
        yield from (Text(QUESTIONS[key], "topic"), Text(sentence))
        if fresh := tuple(figure for figure in answer.figures if figure not in shown):
            shown.update(fresh)
            yield KeyFigures(fresh)
    if checks:
        yield Text(CHECKS_QUESTION, "topic")
        yield Text(" ".join(dict.fromkeys(map(_verdict, checks))))
    yield Text("What to bear in mind", "topic")
    yield from _cautions(_warnings(answers, sections), missing)
    yield Text(READING + MODEL_INTERVALS * ("model/run" in answers), "muted")


def _warnings(answers: Mapping[str, Summary], sections: Mapping[str, Summary]) -> list[Notice]:
    """The last answers are the ones that are acted on, so their warnings come first."""
    sources = [("", answer) for answer in reversed(list(answers.values()))]
    # A section's warning may not concern the answers, so it says where it comes from.
    sources += [(f" (See “{heading}”.)", summary) for heading, summary in sections.items()]
    found: dict[str, Notice] = {}
    for place, summary in sources:
        for each in summary.notices:
            if each.severity != "note":
                found.setdefault(each.text, Notice(each.text + place, each.severity))
    return list(found.values())


def _cautions(warnings: Sequence[Notice], missing: Sequence[str]) -> Iterator[Block]:
    yield from warnings[:MOST_WARNINGS]
    if more := warnings[MOST_WARNINGS:]:
        yield Text(f"The pages that follow hold {phrases.counted(len(more), 'more warning')}.")
    if missing:
        names = phrases.listing([f"“{heading}”" for heading in missing], 4)
        yield Text(f"Missing from this report: {names}. “Not in this report” says why.")


def _verdict(check: Summary) -> str:
    """A study's sentence opens with its verdict, which ends where the emphasis does."""
    return "".join(check.sentence.partition(check.emphasis)[:2]) + "."
