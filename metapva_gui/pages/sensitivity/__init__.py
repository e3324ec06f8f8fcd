"""Sensitivity: where does effort buy the most?"""

from metapva_engine.analyses.model import methods_text as modelled
from metapva_engine.analyses.model import stage_methods
from metapva_engine.notices import Remedy
from metapva_engine.project.project import Project
from metapva_gui.pages import methods, when
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Page, Tab
from metapva_gui.pages.sensitivity import analyses, effort_options, options
from metapva_gui.pages.sensitivity.doubts import RangesCard, add_doubt_options
from metapva_gui.pages.sensitivity.plots.effect_maps import (
    EffectsMap,
    InterventionMap,
    SiteDensityMap,
)
from metapva_gui.pages.sensitivity.plots.effort import (
    InterventionRiskPlot,
    RiskSurfacePlot,
)
from metapva_gui.pages.sensitivity.plots.rankings import (
    DensityRankingPlot,
    DirectionalFamilyPlot,
    DoubtsPlot,
    GlobalFamilyPlot,
    GroupEffectsPlot,
    NeighbourFamilyPlot,
    RankAgreementPlot,
    RateEffectsPlot,
)


def _has_doubts(project: Project) -> bool:
    return bool(project.model and project.sensitivity.doubts)


PAGE = Page(
    key="sensitivity",
    title="Sensitivity",
    analysis=analyses.PRIORITIES,
    options=options.add_options,
    tabs=(
        Tab(
            "sensitivity/map",
            "Map",
            analyses.EFFECTS,
            ((Figure(EffectsMap),), (ITS_TABLE,)),
            options.add_map_options,
            widths=(4, 3),
            report=(
                InReport(
                    "Effect of each patch",
                    when.has_model,
                    when.some_patches,
                    methods=methods.EFFECTS,
                ),
            ),
        ),
        Tab(
            "sensitivity/intervention",
            "Try a change",
            analyses.TRIAL,
            ((Figure(InterventionMap),), (Figure(InterventionRiskPlot),)),
            effort_options.add_intervention_options,
            widths=(6, 5),
            report=(
                InReport(
                    "An intervention", when.has_model, methods=(*methods.RUN, modelled.intervention)
                ),
            ),
        ),
        Tab(
            "sensitivity/rates",
            "Rates",
            analyses.RATES,
            ((Figure(RateEffectsPlot),), (ITS_TABLE,)),
            options.add_rate_note,
            question="Which rate of the life cycle matters most?",
            report=(
                InReport(
                    "Effect of each rate", when.has_life_cycle, when.always, methods=methods.EFFECTS
                ),
            ),
        ),
        Tab(
            "sensitivity/doubts",
            "Doubts",
            analyses.DOUBTS,
            ((RangesCard,), (Figure(DoubtsPlot), ITS_TABLE)),
            add_doubt_options,
            widths=(4, 5),
            question="Which doubtful input moves the risk most?",
            report=(
                InReport(
                    "Doubtful inputs",
                    _has_doubts,
                    when.always,
                    methods=(*methods.RUN, stage_methods.doubts),
                ),
            ),
        ),
        Tab(
            "sensitivity/populations",
            "Populations",
            analyses.GROUPS,
            ((Figure(GroupEffectsPlot),), (ITS_TABLE,)),
            options.add_group_note,
            widths=(2, 3),
            question="Which group of patches matters most?",
            report=(
                InReport(
                    "Effect of each group", when.has_groups, when.always, methods=methods.EFFECTS
                ),
            ),
        ),
        Tab(
            "sensitivity/from-counts",
            "From counts",
            analyses.DENSITY,
            ((Figure(DensityRankingPlot),), (ITS_TABLE,)),
            options.add_density_options,
            widths=(2, 3),
            question="Which sites matter most, by their counts alone?",
            report=(
                InReport(
                    "Sites ranked by density", when.has_sites, methods=(modelled.density_ranking,)
                ),
            ),
        ),
        Tab(
            "sensitivity/site-map",
            "Site map",
            analyses.SITES,
            ((Figure(SiteDensityMap),),),
            options.add_period_options,
            question="Where are the densest sites?",
            report=(
                InReport(
                    "Map of the sites' density", when.has_sites, methods=(modelled.density_ranking,)
                ),
            ),
        ),
        Tab(
            "sensitivity/density-check",
            "Density check",
            analyses.CHECK,
            ((Figure(RankAgreementPlot),), (ITS_TABLE,)),
            options.add_check_note,
            widths=(3, 2),
            question="Is density a good guide in this model?",
            report=(InReport("Is density a good guide?", when.has_model, methods=methods.EFFECTS),),
        ),
        Tab(
            "sensitivity/landscapes",
            "Landscapes",
            analyses.FAMILIES,
            (
                (Figure(GlobalFamilyPlot), Figure(DirectionalFamilyPlot)),
                (Figure(NeighbourFamilyPlot), ITS_TABLE),
            ),
            options.add_family_options,
            question="Is density a good guide in general?",
            report=(
                InReport(
                    "Density on other landscapes", when.has_model, methods=(modelled.landscapes,)
                ),
            ),
        ),
        Tab(
            "sensitivity/risk-map",
            "Risk map",
            analyses.SURFACE,
            ((Figure(RiskSurfacePlot),),),
            options.add_surface_options,
            question="How does the risk vary with the settings?",
            report=(
                InReport("Risk under other settings", when.has_model, methods=(modelled.model,)),
            ),
        ),
    ),
    first_tab=lambda project: (
        "sensitivity/from-counts" if project.counts and not project.model else "sensitivity/map"
    ),
    needs="This page shows where effort buys the most, from counts at several sites or a model.",
    other_starts=(Remedy("Draw a model", place="model/map"),),
)
