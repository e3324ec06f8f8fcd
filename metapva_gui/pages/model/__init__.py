"""Model: draw a metapopulation, and watch it run."""

from metapva_engine.analyses.model.overview import describe_model, map_model, model_matrices
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages.model import running
from metapva_gui.pages.model.map_card import MapCard
from metapva_gui.pages.model.matrices import MatrixCard
from metapva_gui.pages.model.options import add_map_options, add_options, add_start_options
from metapva_gui.pages.model.patch_table import PatchTableCard
from metapva_gui.pages.page import Page, Tab


def _model(project: Project) -> object:
    return project.model


MAP = Analysis(map_model, _model)

PAGE = Page(
    title="Model",
    analysis=Analysis(describe_model, _model),
    options=add_options,
    tabs=(
        Tab("Map", MAP, ((MapCard,),), add_map_options),
        Tab("Patches", MAP, ((PatchTableCard,),), add_start_options),
        Tab("Matrices", Analysis(model_matrices, _model), ((MatrixCard,),), add_start_options),
        *running.TABS,
    ),
)
