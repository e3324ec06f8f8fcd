"""The options of the page, and of its tabs that rank and map."""

from dataclasses import replace
from functools import partial
from typing import Any

from metapva_engine.analyses.model.monte_carlo import CAVEAT
from metapva_engine.analyses.sensitivity.effect_layers import LAYER_MEANINGS, LAYER_NAMES
from metapva_engine.analyses.sensitivity.intervention_rate import tried_rate
from metapva_engine.data.counts import LATEST_YEAR
from metapva_engine.model.changes import rate_names
from metapva_engine.model.risk_map import DIALS
from metapva_engine.model.sensitivity import TOLERANCE
from metapva_engine.model.sensitivity_options import (
    LANDSCAPE_LIMITS,
    Parameter,
    Ranked,
    SensitivityOptions,
)
from metapva_engine.project.project import Project
from metapva_gui.pages.method_options import add_futures_option, add_level_option, add_seed_option
from metapva_gui.pages.series_options import add_unit_option
from metapva_gui.pages.threshold_options import add_threshold_options
from metapva_gui.widgets.form import OptionForm

RANKED: dict[Ranked, str] = {"sites": "Sites", "groups": "Groups of sites"}
PERIOD_TIP = "Only counts in these years are ranked. The estimate and the risk do not change."


def add_options(form: OptionForm) -> None:
    with form.when(lambda p: p.model is None):
        add_unit_option(form)
    with form.folded():
        form.check(
            "Run until effects are sharp",
            f"Goes on until every effect is within about {TOLERANCE} of its limit. Only large or "
            "slowly mixing models need this, and can then take half an hour.",
            get=lambda p: p.sensitivity.until_sharp,
            put=lambda p, on: replace(p.sensitivity, until_sharp=on),
        )
        add_level_option(form)
        add_seed_option(form)


def add_map_options(form: OptionForm) -> None:
    form.heading("The map")
    form.choice(
        "Show",
        "What the colours stand for, and what the table ranks the patches by.",
        LAYER_NAMES,
        get=lambda p: p.sensitivity.layer,
        put=lambda p, layer: replace(p.sensitivity, layer=layer),
    )
    form.note(lambda p: LAYER_MEANINGS[p.sensitivity.layer])


def add_group_note(form: OptionForm) -> None:
    form.heading("Local populations")
    form.note(
        "A local population is a group of patches. Improving a large one does more for λ but "
        "takes more work, so they are ranked for each unit of habitat."
    )


def add_rate_note(form: OptionForm) -> None:
    form.heading("Rates")
    form.note(
        "Each stage's survival and births are ranked by their effect on λ. A rate with a large "
        "effect can still be hard to change."
    )


def add_rate_option(form: OptionForm) -> None:
    with form.when(lambda p: bool(p.model and p.model.life_cycle)):
        form.choice(
            "Rate",
            "What is improved or degraded. Growth is all the rates alike. Survival stops at 1.",
            lambda p: {name: name[0].upper() + name[1:] for name in rate_names(p.require_model())},
            get=tried_rate,
            put=lambda p, rate: replace(
                p.sensitivity, intervention=replace(p.sensitivity.intervention, rate=rate)
            ),
        )


def add_check_note(form: OptionForm) -> None:
    form.heading("The density shortcut")
    form.note(
        "If your model were true, would counting find the patches that matter? Points near the "
        "dashed line say that it would. Rank 1 is the highest."
    )


def add_density_options(form: OptionForm) -> None:
    form.heading("The ranking")
    form.choice(
        "Rank",
        "A group's figure is the mean over its sites, weighted by their habitat sizes.",
        RANKED,
        get=lambda p: p.sensitivity.density.ranked,
        put=lambda p, ranked: _ranking(p, ranked=ranked),
    )
    form.note(
        "Where a population is densest, better or worse growth tends to matter most to λ. "
        "This shortcut needs no model."
    )
    add_period_options(form)


def add_period_options(form: OptionForm) -> None:
    with form.when(lambda p: p.counts is not None):
        form.heading("Years to rank")
        form.integer(
            "From",
            PERIOD_TIP,
            (0, LATEST_YEAR),
            get=lambda p: _period(p)[0],
            put=lambda p, first: _ranking(p, years=(first, max(first, _period(p)[1]))),
        )
        form.integer(
            "To",
            PERIOD_TIP,
            (0, LATEST_YEAR),
            get=lambda p: _period(p)[1],
            put=lambda p, last: _ranking(p, years=(min(last, _period(p)[0]), last)),
        )
        form.note("The sites are those chosen on the Data page.")


def add_family_options(form: OptionForm) -> None:
    form.heading("Random landscapes")
    form.integer(
        "Of each kind",
        "More landscapes take longer, and give steadier bands. The paper used 100.",
        LANDSCAPE_LIMITS,
        get=lambda p: p.sensitivity.landscapes,
        put=lambda p, count: replace(p.sensitivity, landscapes=count),
    )
    form.note(
        "Does density rank patches as their effect on λ does? This tries it on simulated 7×7 "
        "grids with three kinds of dispersal, after Holmes & Semmens (2004, fig. 23.7). "
        "It does not use your counts or model."
    )


def add_surface_options(form: OptionForm) -> None:
    form.heading("The risk map")
    names = {parameter: dial.name for parameter, dial in DIALS.items()}
    tip = "What to vary along this side. The rest of the model stays as it is."
    across, upright = (partial(_varying, upright=each) for each in (False, True))
    form.choice("Across", tip, names, get=lambda p: p.sensitivity.risk_map.across, put=across)
    form.choice("Upright", tip, names, get=lambda p: p.sensitivity.risk_map.upright, put=upright)
    add_simulated_risk_options(form)


def add_simulated_risk_options(form: OptionForm) -> None:
    form.heading("The risk")
    add_threshold_options(form)
    add_futures_option(form)
    form.note(f"These are shared with the Model page. {CAVEAT}")


def _period(project: Project) -> tuple[int, int]:
    counts = project.require_counts()
    chosen = project.sensitivity.density.years or project.series.years
    return chosen or (counts.first_year, counts.last_year)


def _ranking(project: Project, **changes: Any) -> SensitivityOptions:
    return replace(project.sensitivity, density=replace(project.sensitivity.density, **changes))


def _varying(project: Project, parameter: Parameter, *, upright: bool) -> SensitivityOptions:
    axes = project.sensitivity.risk_map.choosing(parameter, upright=upright)
    return replace(project.sensitivity, risk_map=axes)
