"""How the Red List's categories were judged."""

from metapva_engine.analyses.growth.methods_text import generation_sentence
from metapva_engine.findings import Method, paragraph
from metapva_engine.project.project import Project
from metapva_engine.risk.outlooks.table import OUTLOOKS


def red_list_method(project: Project) -> Method:
    criteria = project.criteria
    return paragraph(
        "Red List",
        "The thresholds of criteria A1 to A4, C1, D and E are those of IUCN (2012). A1 and A2 use "
        "the change in the true total, A3 and E the projection, and C1 each in turn. A4 joins the "
        "two, in the window with the lowest median. Where the counts do not span a past window, "
        "its first years were projected.",
        f"Projections take it that {OUTLOOKS[project.risk.outlook].name.lower()}.",
        f"Under E, a population is extinct at a size of {criteria.extinct_at:,.12g}.",
        "The causes of the decline were taken to have ceased." * criteria.causes_ceased,
        f"There are taken to be {criteria.mature or 0:,.12g} mature animals."
        * bool(criteria.mature),
        generation_sentence(project),
        "The result informs an assessment, and is not one.",
    )
