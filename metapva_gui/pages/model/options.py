"""The Model page's options: dispersal, and how good and bad years are shared."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from metapva_engine.analyses.sensitivity.intervention_rate import is_degrading
from metapva_engine.data.counts import LATEST_YEAR
from metapva_engine.model import editing
from metapva_engine.model.editing_matrices import with_correlation_kind, with_kernel
from metapva_engine.model.model import Model, Order
from metapva_engine.model.outflow import share_text
from metapva_engine.model.settings import CorrelationKind, Direction, Kernel, Tails
from metapva_engine.project.project import Project
from metapva_gui.maps.options import add_model_map_options
from metapva_gui.pages.method_options import add_seed_option
from metapva_gui.pages.model.background import edit_later, is_large
from metapva_gui.pages.model.files import build_from_data, take_from_fit
from metapva_gui.pages.model.growth_options import add_assumption_options, add_habitat_options
from metapva_gui.pages.model.parts import DISPERSAL, MODEL, YEARS, add_fold
from metapva_gui.pages.model.running import run_model
from metapva_gui.pages.series_options import add_unit_option
from metapva_gui.widgets.form import OptionForm

K = TypeVar("K")

MATRIX_NOTE = "Edit or import it on the Matrices tab."
KERNELS: dict[Kernel, str] = {
    "even": "All patches, evenly",
    "size": "All patches, by size",
    "neighbours": "Neighbours",
    "directional": "Neighbours one way",
    "distance": "Fewer with distance",
    "matrix": "As in a matrix",
}
DIRECTIONS: dict[Direction, str] = {
    "north": "North (up)",
    "north-east": "North-east",
    "east": "East (right)",
    "south-east": "South-east",
    "south": "South (down)",
    "south-west": "South-west",
    "west": "West (left)",
    "north-west": "North-west",
}
SHARING: dict[CorrelationKind, str] = {
    "uniform": "Alike by all patches",
    "distance": "Less with distance",
    "matrix": "As in a matrix",
}
TAILS: dict[Tails, str] = {"normal": "Rare (normal)", "heavy": "Commoner (heavy tails)"}
ORDERS: dict[Order, str] = {
    "growth-first": "Grow, then disperse",
    "dispersal-first": "Disperse, then grow",
}
REACHES = (0.001, 1e9)
UNITS = "It is in the map's units, or kilometres for latitude and longitude."


def add_start_options(form: OptionForm) -> None:
    with form.when(lambda p: p.model is None):
        form.heading("Model")
        form.note("Choose a start on the right. Most presets are drawn at random from this seed.")
        add_seed_option(form)
        add_unit_option(form)


def add_map_options(form: OptionForm) -> None:
    workspace = form.workspace
    add_start_options(form)
    with form.when(lambda p: p.model is not None):
        form.heading("Model")
        with form.when(lambda p: bool(MODEL.of(p).origin)):
            form.note(lambda p: f"As begun: {MODEL.of(p).origin}")
        form.button(
            "Run the model",
            "Simulate its futures, and see the risk on the Run tab.",
            lambda: run_model(workspace),
        )
        form.button(
            "Find where to act",
            "See on the Sensitivity page which patches matter most.",
            lambda: workspace.place_requested.emit(_where_to_act(workspace.project)),
        )
        form.button(
            "New model",
            "Clear the map and choose another start. Undo brings this model back.",
            lambda: workspace.document.edit("new start", replace(workspace.project, model=None)),
        )
        with form.when(lambda p: p.counts is not None):
            form.button(
                "Build from my data",
                "Set sizes, growth and variances from the counts. If the patches are the counted "
                "sites, their places and dispersal are kept.",
                lambda: build_from_data(workspace),
            )
    add_model_map_options(form)


def add_options(form: OptionForm) -> None:
    with form.when(lambda p: p.model is not None):
        form.heading("Dispersal")
        _add_route_options(form)
        _add_dispersal_options(form)
        form.heading("Habitat")
        add_habitat_options(form)
        add_fold(form, "Good and bad years", _add_sharing_options, _add_year_options)
        add_assumption_options(form)
        add_fold(form, "Order and calendar", _add_calendar_options)


def _add_route_options(form: OptionForm) -> None:
    form.choice(
        "Goes to",
        "Where dispersers go. Sent evenly they can swamp small patches; by size, most go to the "
        "patches that start large. Select a patch to see the routes.",
        KERNELS,
        get=lambda p: DISPERSAL.of(p).kernel,
        put=lambda _, kernel: _switched(form, with_kernel, kernel),
    )
    with form.when(lambda p: DISPERSAL.of(p).kernel == "directional"):
        form.choice(
            "Towards",
            "Only neighbours on this side receive dispersers, so numbers pile up there.",
            _directions,
            get=lambda p: DISPERSAL.of(p).direction,
            put=lambda p, direction: DISPERSAL.changed(p, direction=direction),
        )
    with form.when(lambda p: DISPERSAL.of(p).kernel in ("neighbours", "directional")):
        form.percent(
            "Share going further",
            "The share of dispersers that spreads evenly over all other patches. Even a little "
            "ties distant patches together.",
            (0, 1),
            get=lambda p: DISPERSAL.of(p).global_share,
            put=lambda p, share: DISPERSAL.changed(p, global_share=share),
        )
    with form.when(lambda p: DISPERSAL.of(p).kernel == "distance"):
        form.number(
            "Reach",
            f"A patch this much further away gets 37% as many dispersers. {UNITS}",
            REACHES,
            get=lambda p: DISPERSAL.of(p).reach,
            put=lambda p, reach: DISPERSAL.changed(p, reach=reach),
            decimals=3,
        )
    with form.when(lambda p: DISPERSAL.of(p).kernel == "matrix"):
        form.note(MATRIX_NOTE)


def _add_dispersal_options(form: OptionForm) -> None:
    with form.when(lambda p: not _dispersal_differs(p)):
        form.percent(
            "Yearly share leaving",
            "The share that leaves every patch each year. Paint the Dispersal layer to vary it.",
            (0, 1),
            get=lambda p: float(MODEL.of(p).patches.dispersal[0]),
            put=_with_one_dispersal,
        )
    with form.when(_dispersal_differs):
        form.note(_dispersal_range)
    form.percent(
        "Varies by",
        "At 50%, a dispersal of 10% is drawn anew each year from 5% to 15%.",
        (0, 1),
        get=lambda p: DISPERSAL.of(p).variation,
        put=lambda p, variation: DISPERSAL.changed(p, variation=variation),
    )
    form.percent(
        "Dies on the way",
        "The share of dispersers that never arrives. It lowers the growth of the whole.",
        (0, 1),
        get=lambda p: DISPERSAL.of(p).mortality,
        put=lambda p, mortality: DISPERSAL.changed(p, mortality=mortality),
    )


def _add_sharing_options(form: OptionForm) -> None:
    form.choice(
        "Shared",
        "How patches share good and bad years. The more they do, the higher the risk.",
        SHARING,
        get=lambda p: YEARS.of(p).kind,
        put=lambda _, kind: _switched(form, with_correlation_kind, kind),
    )
    with form.when(lambda p: YEARS.of(p).kind == "uniform"):
        form.number(
            "Correlation",
            "At 0 each patch has its own luck; at 1 all have the same, and risk is highest.",
            (-1, 1),
            get=lambda p: YEARS.of(p).correlation,
            put=lambda p, correlation: YEARS.changed(p, correlation=correlation, confirmed=True),
            decimals=3,
            step=0.05,
        )
    with form.when(lambda p: YEARS.of(p).kind == "distance"):
        form.number(
            "Shared over",
            f"Patches this far apart have a correlation of 0.37. {UNITS}",
            REACHES,
            get=lambda p: YEARS.of(p).reach,
            put=lambda p, reach: YEARS.changed(p, reach=reach),
            decimals=3,
        )
    with form.when(lambda p: YEARS.of(p).kind == "matrix"):
        form.note(MATRIX_NOTE)
    with form.when(lambda p: p.counts is not None):
        form.button(
            "Take from the fit",
            "Use the variances and correlations fitted to the sites with these patches' names.",
            lambda: take_from_fit(form.workspace),
        )


def _add_year_options(form: OptionForm) -> None:
    form.choice(
        "Extreme years",
        "Heavy tails keep the variance, but bring more very good and very bad years.",
        TAILS,
        get=lambda p: YEARS.of(p).tails,
        put=lambda p, tails: YEARS.changed(p, tails=tails),
    )
    with form.when(lambda p: YEARS.of(p).tails == "heavy"):
        form.number(
            "Degrees of freedom",
            "Of Student's t. At 3 extreme years are commonest; at 30 they are almost normal.",
            (3, 100),
            get=lambda p: YEARS.of(p).tail_df,
            put=lambda p, tail_df: YEARS.changed(p, tail_df=tail_df),
        )
    form.number(
        "Runs of years",
        "The autocorrelation. Above 0, bad years come in runs, which raises the risk.",
        (-0.99, 0.99),
        get=lambda p: YEARS.of(p).autocorrelation,
        put=lambda p, value: YEARS.changed(p, autocorrelation=value),
        step=0.05,
    )
    form.number(
        "Cycle size",
        "How far a regular cycle lifts and lowers growth: 0.05 is about 5% a year. 0 is no cycle.",
        (0, 2),
        get=lambda p: YEARS.of(p).cycle_amplitude,
        put=lambda p, size: YEARS.changed(p, cycle_amplitude=size),
        decimals=3,
        step=0.01,
    )
    with form.when(lambda p: YEARS.of(p).cycle_amplitude > 0):
        form.number(
            "Cycle length",
            "From one peak to the next. Longer cycles give deeper troughs.",
            (2, 1000),
            get=lambda p: YEARS.of(p).cycle_period,
            put=lambda p, period: YEARS.changed(p, cycle_period=period),
            suffix=" years",
        )


def _add_calendar_options(form: OptionForm) -> None:
    form.choice(
        "Each year",
        "It changes how numbers are spread at the yearly count, and seldom the long-term growth.",
        ORDERS,
        get=lambda p: MODEL.of(p).order,
        put=lambda p, order: MODEL.changed(p, order=order),
    )
    form.integer(
        "Starting year",
        "The calendar year of the starting sizes, or 0 to count from the start. It changes only "
        "the labels.",
        (0, LATEST_YEAR),
        get=lambda p: MODEL.of(p).first_year,
        put=lambda p, year: MODEL.changed(p, first_year=year),
    )


def _where_to_act(project: Project) -> str:
    """The map of long-term effects cannot allow for degradation."""
    return "actions/budget" if is_degrading(project) else "sensitivity/map"


def _switched(form: OptionForm, switch: Callable[[Model, K], Model], kind: K) -> Model:
    """A large matrix takes a while to work out, so the model stays as it is until then."""
    model = MODEL.of(form.workspace.project)
    if kind != "matrix" or not is_large(model):
        return switch(model, kind)
    edit_later(form.workspace, "change to a matrix", lambda each: switch(each, kind), form.refresh)
    return model


def _directions(project: Project) -> dict[Direction, str]:
    """A river runs two ways only."""
    on_river, current = MODEL.of(project).landscape == "chain", DISPERSAL.of(project).direction
    return {
        direction: name
        for direction, name in DIRECTIONS.items()
        if not on_river or direction in ("east", "west", current)
    }


def _dispersal_differs(project: Project) -> bool:
    return bool(np.ptp(MODEL.of(project).patches.dispersal))


def _with_one_dispersal(project: Project, share: float) -> Model:
    model = MODEL.of(project)
    return editing.paint(model, "dispersal", np.ones(len(model.patches), dtype=bool), share)


def _dispersal_range(project: Project) -> str:
    shares = MODEL.of(project).patches.dispersal
    low, high = share_text(float(shares.min())), share_text(float(shares.max()))
    return f"{low} to {high} leave a year: see the Dispersal layer."
