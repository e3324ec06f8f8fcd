"""How the Red List's categories were judged."""

from metapva_engine.analyses.growth.methods_text import generation_sentence
from metapva_engine.findings import Method, paragraph
from metapva_engine.project.project import Project


def red_list_method(project: Project) -> Method:
    criteria = project.criteria
    return paragraph(
        "Red List",
        "The thresholds of criteria A2, A3, C1 and E are those of IUCN (2012). A2 uses the change "
        "between smoothed sizes, A3 and E the projection, and C1 each in turn. Under E, a "
        f"population is extinct at a size of {criteria.extinct_at:,.12g}.",
        f"There are taken to be {criteria.mature or 0:,.12g} mature animals."
        * bool(criteria.mature),
        generation_sentence(project),
        "The result informs an assessment, and is not one.",
    )
