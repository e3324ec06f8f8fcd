"""The paragraphs of methods that sections on several pages rest on."""

from metapva_engine.analyses.growth import methods_text as counted
from metapva_engine.analyses.model import methods_text as modelled
from metapva_engine.analyses.risk import methods_text as risked
from metapva_engine.findings import Method
from metapva_engine.project.project import Project


def _risk_basis(project: Project) -> Method:
    return risked.typed_estimate(project) if project.typed.in_use else counted.series(project)


def _risk_growth(project: Project) -> Method:
    return risked.typed_estimate(project) if project.typed.in_use else counted.growth(project)


TREND = (counted.series, counted.growth)
RISK = (_risk_basis, _risk_growth, risked.risk)
RUN = (modelled.model, modelled.simulation)
EFFECTS = (modelled.model, modelled.elasticities)
