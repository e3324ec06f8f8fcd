"""MetaPVA's computations, with no window.

The names in `__all__` keep working in every later release. Everything else is internal.
"""

from metapva_engine.api.assessment import assess
from metapva_engine.api.decisions import fund_projects, survey_power
from metapva_engine.api.habitat import habitat_patches
from metapva_engine.api.matrices import analyse_matrix
from metapva_engine.api.models import patch_sensitivity, simulate
from metapva_engine.api.populations import fit_populations, rank_models
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.series import make_series
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.typed import TypedEstimate
from metapva_engine.importing import ImportOptions, read_counts
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_engine.project.storage import load_project, save_project
from metapva_engine.risk.assessment import assess_risk
from metapva_engine.risk.options import RiskOptions
from metapva_engine.version import __version__

__all__ = [
    "CountTable",
    "EstimateOptions",
    "FitOptions",
    "GrowthEstimate",
    "ImportOptions",
    "InputError",
    "Project",
    "RiskOptions",
    "SeriesOptions",
    "TypedEstimate",
    "__version__",
    "analyse_matrix",
    "assess",
    "assess_risk",
    "estimate_growth",
    "fit_populations",
    "fund_projects",
    "habitat_patches",
    "load_project",
    "make_series",
    "patch_sensitivity",
    "rank_models",
    "read_counts",
    "save_project",
    "simulate",
    "survey_power",
]
