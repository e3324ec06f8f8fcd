"""The Report page's headline."""

from collections.abc import Sequence
from dataclasses import dataclass

from metapva_engine import phrases
from metapva_engine.findings import Summary
from metapva_engine.project.project import Project
from metapva_gui.report.compose import require_something
from metapva_gui.report.section import Section, ticked_sections


@dataclass(frozen=True)
class Plan:
    summary: Summary


def plan_report(project: Project, sections: Sequence[Section]) -> Plan:
    require_something(project, sections)
    if not (ticked := ticked_sections(sections, project)):
        return Plan(Summary("No section is ticked. Tick those that the report should hold."))
    held = phrases.counted(len(ticked), "section")
    sentence = f"The report has a summary, {held}, their methods and a record for checking."
    return Plan(Summary(sentence, held))
