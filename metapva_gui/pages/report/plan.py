"""The Report page's headline."""

from dataclasses import dataclass

from metapva_engine import phrases
from metapva_engine.findings import Summary
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.report.compose import require_something
from metapva_gui.report.contents import ticked_sections


@dataclass(frozen=True)
class Plan:
    summary: Summary


def plan_report(project: Project) -> Plan:
    require_something(project)
    if not (ticked := ticked_sections(project)):
        return Plan(Summary("No section is ticked. Tick those that the report should hold."))
    sections = phrases.counted(len(ticked), "section")
    sentence = f"The report has a summary, {sections}, their methods and a record for checking."
    return Plan(Summary(sentence, sections))


PLAN = Analysis(plan_report)
