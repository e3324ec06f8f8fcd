"""Model: draw a metapopulation, and watch it run."""

from metapva_engine.analyses.model import methods_text as modelled
from metapva_engine.analyses.model import stage_methods
from metapva_engine.analyses.model.life_cycle import life_cycle_inputs, view_life_cycle
from metapva_engine.analyses.model.overview import describe_model, map_model, model_matrices
from metapva_engine.project.project import Project
from metapva_engine.report.record import correlation_table, dispersal_table
from metapva_gui.computation import Analysis
from metapva_gui.pages import when
from metapva_gui.pages.model import running
from metapva_gui.pages.model.life_cycle_card import LifeCycleCard
from metapva_gui.pages.model.life_cycle_options import add_life_cycle_options
from metapva_gui.pages.model.map_card import MapCard
from metapva_gui.pages.model.matrices import MatrixCard
from metapva_gui.pages.model.options import add_map_options, add_options, add_start_options
from metapva_gui.pages.model.patch_table import PatchTableCard
from metapva_gui.pages.model.years_card import ByYearCard, ScheduleCard
from metapva_gui.pages.page import InReport, Page, Tab, TableOf


def _model(project: Project) -> object:
    return project.model


def _has_schedule(project: Project) -> bool:
    return bool(project.model and project.model.schedule)


MAP = Analysis(map_model, _model)

PAGE = Page(
    key="model",
    title="Model",
    analysis=Analysis(describe_model, _model),
    options=add_options,
    tabs=(
        Tab(
            "model/map",
            "Map",
            MAP,
            ((MapCard,),),
            add_map_options,
            report=(
                InReport(
                    "Map of the patches", when.has_model, when.always, methods=(modelled.model,)
                ),
            ),
        ),
        Tab(
            "model/life-cycle",
            "Life cycle",
            Analysis(view_life_cycle, life_cycle_inputs),
            ((LifeCycleCard,),),
            add_life_cycle_options,
            report=(
                InReport(
                    "The life cycle",
                    when.has_life_cycle,
                    when.always,
                    methods=(modelled.model, stage_methods.life_cycle),
                ),
            ),
        ),
        running.TABS[0],
        Tab(
            "model/patches",
            "Patches",
            MAP,
            ((PatchTableCard,),),
            add_start_options,
            question="What are each patch's values?",
            report=(
                InReport(
                    "Table of the patches",
                    when.has_model,
                    when.some_patches,
                    methods=(modelled.model,),
                ),
            ),
        ),
        Tab(
            "model/matrices",
            "Matrices",
            Analysis(model_matrices, _model),
            ((MatrixCard,),),
            add_start_options,
            question="Who moves where, and which patches vary together?",
            report=(
                InReport(
                    "Dispersal matrix",
                    when.has_model,
                    part="dispersal",
                    methods=(modelled.model,),
                    more_tables=(TableOf(dispersal_table),),
                ),
                InReport(
                    "Correlation matrix",
                    when.has_model,
                    part="correlation",
                    methods=(modelled.model,),
                    more_tables=(TableOf(correlation_table),),
                ),
            ),
        ),
        Tab(
            "model/years",
            "By year",
            MAP,
            ((ScheduleCard, ByYearCard),),
            require=Project.require_model,
            question="What is released, harvested or changed, and when?",
            report=(
                InReport("The schedule", _has_schedule, when.always, methods=(modelled.model,)),
            ),
        ),
        *running.TABS[1:],
    ),
)
