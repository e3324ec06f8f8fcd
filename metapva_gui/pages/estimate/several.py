"""The Estimate page's tabs for several populations."""

from typing import Any

from metapva_engine.analyses.growth import methods_text as counted
from metapva_engine.analyses.populations.abundance import Abundance, smooth_abundance
from metapva_engine.analyses.populations.estimates import (
    PopulationEstimates,
    estimate_inputs,
    estimate_populations,
)
from metapva_engine.analyses.populations.ranking import (
    ModelComparison,
    adopt_model,
    compare_models,
    comparison_inputs,
)
from metapva_gui.computation import Analysis
from metapva_gui.pages import when
from metapva_gui.pages.estimate.plots.abundance import AbundancePlot, SharedYearsPlot
from metapva_gui.pages.estimate.plots.correlations import CorrelationPlot
from metapva_gui.pages.estimate.several_options import (
    add_comparison_options,
    add_estimate_options,
    add_model_options,
)
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Tab, TableOf

POPULATIONS: Analysis[PopulationEstimates] = Analysis(estimate_populations, estimate_inputs)
ABUNDANCE: Analysis[Abundance] = Analysis(smooth_abundance, estimate_inputs)
COMPARISON: Analysis[ModelComparison] = Analysis(
    compare_models, comparison_inputs, "Compare models"
)

TABS: tuple[Tab[Any], ...] = (
    Tab(
        "estimate/populations",
        "Populations",
        POPULATIONS,
        ((ITS_TABLE,), (Figure(CorrelationPlot),)),
        add_estimate_options,
        widths=(3, 2),
        question="Do the sites share good and bad years?",
        report=(InReport("Several populations", when.has_sites, methods=(counted.populations,)),),
    ),
    Tab(
        "estimate/abundance",
        "Abundance",
        ABUNDANCE,
        ((Figure(AbundancePlot),), (Figure(SharedYearsPlot),)),
        add_model_options,
        widths=(11, 9),
        question="How many were really at each site?",
        report=(InReport("Smoothed abundance", when.has_sites, methods=(counted.populations,)),),
    ),
    Tab(
        "estimate/compare",
        "Compare",
        COMPARISON,
        ((TableOf(lambda result: result.table, adopt_model),),),
        add_comparison_options,
        question="Which model of the sites fits best?",
        report=(InReport("Choice of model", when.has_sites, methods=(counted.model_choice,)),),
    ),
)
