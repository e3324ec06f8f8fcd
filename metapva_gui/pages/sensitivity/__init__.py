"""Sensitivity: where does effort buy the most?"""

from metapva_engine.notices import Remedy
from metapva_gui.pages.page import ITS_TABLE, Figure, Page, Tab
from metapva_gui.pages.sensitivity import analyses, effort_options, options
from metapva_gui.pages.sensitivity.plots.effect_maps import (
    AllocationMap,
    EffectsMap,
    InterventionMap,
    SiteDensityMap,
)
from metapva_gui.pages.sensitivity.plots.effort import (
    InterventionRiskPlot,
    RiskSurfacePlot,
    SpendingPlot,
)
from metapva_gui.pages.sensitivity.plots.rankings import (
    DensityRankingPlot,
    DirectionalFamilyPlot,
    GlobalFamilyPlot,
    GroupEffectsPlot,
    NeighbourFamilyPlot,
    RankAgreementPlot,
)

PAGE = Page(
    title="Sensitivity",
    analysis=analyses.PRIORITIES,
    options=options.add_options,
    tabs=(
        Tab(
            "Map",
            analyses.EFFECTS,
            ((Figure(EffectsMap),), (ITS_TABLE,)),
            options.add_map_options,
            widths=(4, 3),
        ),
        Tab(
            "Populations",
            analyses.GROUPS,
            ((Figure(GroupEffectsPlot),), (ITS_TABLE,)),
            options.add_group_note,
            widths=(2, 3),
        ),
        Tab(
            "From counts",
            analyses.DENSITY,
            ((Figure(DensityRankingPlot),), (ITS_TABLE,)),
            options.add_density_options,
            widths=(2, 3),
        ),
        Tab("Site map", analyses.SITES, ((Figure(SiteDensityMap),),), options.add_period_options),
        Tab(
            "Density check",
            analyses.CHECK,
            ((Figure(RankAgreementPlot),), (ITS_TABLE,)),
            options.add_check_note,
            widths=(3, 2),
        ),
        Tab(
            "Landscapes",
            analyses.FAMILIES,
            (
                (Figure(GlobalFamilyPlot), Figure(DirectionalFamilyPlot)),
                (Figure(NeighbourFamilyPlot), ITS_TABLE),
            ),
            options.add_family_options,
        ),
        Tab(
            "Intervention",
            analyses.TRIAL,
            ((Figure(InterventionMap),), (Figure(InterventionRiskPlot),)),
            effort_options.add_intervention_options,
            widths=(6, 5),
        ),
        Tab(
            "Budget",
            analyses.SPENDING,
            (
                (Figure(SpendingPlot),),
                (Figure(AllocationMap), ITS_TABLE),
            ),
            effort_options.add_budget_options,
            widths=(4, 5),
        ),
        Tab(
            "Risk map",
            analyses.SURFACE,
            ((Figure(RiskSurfacePlot),),),
            options.add_surface_options,
        ),
    ),
    first_tab=lambda project: "From counts" if project.counts and not project.model else "Map",
    needs="This page shows where effort buys the most, from counts at several sites or a model.",
    other_starts=(Remedy("Draw a model", place="Model/Map"),),
)
