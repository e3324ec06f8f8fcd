"""The comparisons of growth rates that are on offer."""

from collections.abc import Callable

from metapva_engine.analyses.growth.comparison import Comparison
from metapva_engine.analyses.growth.hatchery_range import hatchery_range
from metapva_engine.analyses.growth.method_comparison import compare_methods
from metapva_engine.analyses.growth.site_comparison import compare_sites
from metapva_engine.estimation.trend_options import Compared
from metapva_engine.project.project import Project

COMPARISONS: dict[Compared, Callable[[Project], Comparison]] = {
    "methods": compare_methods,
    "sites": compare_sites,
    "hatchery": hatchery_range,
}


def analyse_comparison(project: Project) -> Comparison:
    return COMPARISONS[project.trends.compare](project)
