"""Reading with nobody to ask: each question is put with the flag that settles it."""

from dataclasses import replace
from pathlib import Path

from metapva_engine.importing.options import ImportOptions, Question, Source
from metapva_engine.importing.reader import Attempt, Imported, attempt_import
from metapva_engine.notices import InputError, Notice

MOST_ASSUMPTIONS = 10


def read_unattended(
    path: str | Path, options: ImportOptions = ImportOptions(), *, assume: bool = False
) -> Imported:
    """As `read_counts`. With `assume`, a question takes its likely answer, with a warning."""
    source = Source(path=str(Path(path).absolute()), options=options)
    attempt, assumed = attempt_import(source), list[Notice]()
    while assume and len(assumed) < MOST_ASSUMPTIONS and (question := _with_likely_answer(attempt)):
        answer = question.answers[0]
        text = f"{question} Assumed: {answer.label}. Settle it with {question.flag}."
        assumed.append(Notice(text))
        source = replace(source, options=answer.options)
        attempt = attempt_import(source, attempt.sheet_for(answer.options))
    if attempt.imported is None and isinstance(problem := attempt.problem, Question):
        raise InputError(f"{problem} Settle it with {problem.flag}.") from problem
    imported, flags = attempt.require(), {str(doubt): doubt.flag for doubt in attempt.doubts}
    notices = [
        replace(each, text=f"{each.text} Settle it with {flags[each.text]}.")
        if each.text in flags
        else each
        for each in imported.source.notices
    ]
    return replace(imported, source=replace(imported.source, notices=(*assumed, *notices)))


def _with_likely_answer(attempt: Attempt) -> Question | None:
    asked = (attempt.problem, *attempt.doubts)
    return next((each for each in asked if isinstance(each, Question) and each.likely), None)
