"""The Model page's options for habitat, and for what the diffusion approximation leaves out."""

from metapva_engine import phrases
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.model.settings import CrowdedRates, CrowdingKind
from metapva_engine.model.stages.editing import without_hazards
from metapva_engine.project.project import Project
from metapva_gui.pages.model.parts import CATASTROPHES, CROWDING, HABITAT, MODEL, add_fold
from metapva_gui.widgets.form import OptionForm

CROWDING_KINDS: dict[CrowdingKind, str] = {
    "none": "No limit",
    "ceiling": "A ceiling",
    "ricker": "Slows growth (Ricker)",
    "contest": "Contest for places",
}
CROWDED_RATES: dict[CrowdedRates, str] = {
    "all": "All rates",
    "survival": "Survival",
    "births": "Births",
}


def add_habitat_options(form: OptionForm) -> None:
    form.check(
        "Habitat sets growth",
        "Paint good and bad habitat in place of growth, after Cooper & Mangel (1999). Habitat can "
        "then degrade.",
        get=lambda p: HABITAT.of(p).enabled,
        put=lambda p, enabled: HABITAT.changed(p, enabled=enabled),
    )
    form.check(
        "The best habitat degrades",
        "Each year the sources lose good habitat and gain bad. This also lets habitat set growth.",
        get=_is_degrading,
        put=lambda p, on: HABITAT.changed(p, degrading=on, enabled=on or HABITAT.of(p).enabled),
    )
    with form.when(_is_degrading):
        _add_degradation_options(form)
    with form.when(lambda p: HABITAT.of(p).enabled):
        add_fold(form, "What habitat does", _add_response_options)


def add_assumption_options(form: OptionForm) -> None:
    add_fold(
        form,
        "Test the assumptions",
        _add_crowding_options,
        _add_slowing_options,
        _add_catastrophe_options,
        _add_noise_option,
    )
    with form.when(lambda p: bool(_switched_on(p))):
        form.note(lambda p: f"On: {phrases.listing(_switched_on(p))}.")


def _is_degrading(project: Project) -> bool:
    return HABITAT.of(project).degrades


def _switched_on(project: Project) -> list[str]:
    model = MODEL.of(project)
    switches = {
        "crowding": model.crowding.kind != "none",
        "the Allee effect": "the Allee effect" in model.extras,
        "catastrophes": model.catastrophes.possible,
        **{f"the catastrophe “{each.name}”": True for each in model.cycle.hazards},
        "chance births and deaths": model.demographic_noise,
    }
    return [name for name, on in switches.items() if on]


def _add_degradation_options(form: OptionForm) -> None:
    form.integer(
        "Starts after",
        "How long habitat stays as it is. An earlier start brings the decline forward.",
        (0, 1000),
        get=lambda p: HABITAT.of(p).degradation_year,
        put=lambda p, year: HABITAT.changed(p, degradation_year=year),
        suffix=" years",
    )
    form.percent(
        "Yearly loss",
        "Good habitat falls and bad habitat rises by this share each year.",
        (0, 1),
        get=lambda p: HABITAT.of(p).degradation_rate,
        put=lambda p, rate: HABITAT.changed(p, degradation_rate=rate),
    )
    form.number(
        "Where λ is at least",
        "Patches that start with this growth factor or more degrade. With 5% dispersal, 1.05 "
        "takes about the sources; 1 takes every growing patch, and 0 all of them.",
        (0, 200),
        get=lambda p: HABITAT.of(p).degraded_from,
        put=lambda p, factor: HABITAT.changed(p, degraded_from=factor),
        decimals=4,
        step=0.01,
    )


def _add_response_options(form: OptionForm) -> None:
    form.number(
        "Baseline λ",
        "The yearly growth factor of a patch with neither good nor bad habitat.",
        (0.001, 100),
        get=lambda p: HABITAT.of(p).baseline,
        put=lambda p, baseline: HABITAT.changed(p, baseline=baseline),
        decimals=3,
        step=0.01,
    )
    form.number(
        "Good adds",
        "The most that good habitat can add to the growth factor.",
        (0, 100),
        get=lambda p: HABITAT.of(p).gain,
        put=lambda p, gain: HABITAT.changed(p, gain=gain),
        decimals=3,
        step=0.01,
    )
    form.number(
        "Bad takes",
        "The most that bad habitat can take from the growth factor.",
        (0, 100),
        get=lambda p: HABITAT.of(p).loss,
        put=lambda p, loss: HABITAT.changed(p, loss=loss),
        decimals=3,
        step=0.01,
    )


def _add_crowding_options(form: OptionForm) -> None:
    form.choice(
        "Crowding",
        "Density dependence. A ceiling cuts a patch back to its capacity; Ricker (a scramble) "
        "slows a growing patch as it fills, and can overshoot; a contest (Beverton–Holt) slows it "
        "more gently. All cap the gains of good years.",
        CROWDING_KINDS,
        get=lambda p: CROWDING.of(p).kind,
        put=lambda p, kind: CROWDING.changed(p, kind=kind),
    )
    with form.when(lambda p: CROWDING.of(p).kind != "none"):
        form.number(
            "Capacity",
            "How many individuals one unit of the Habitat layer holds. Fewer means more risk.",
            (0.01, LARGEST_COUNT),
            get=lambda p: CROWDING.of(p).capacity,
            put=lambda p, capacity: CROWDING.changed(p, capacity=capacity),
            step=50,
        )


def _add_slowing_options(form: OptionForm) -> None:
    with form.when(_is_slowed):
        form.optional_number(
            "Uncrowded λ",
            "The yearly growth factor of an almost empty patch. Blank is the patch's own.",
            get=lambda p: CROWDING.of(p).max_growth,
            put=lambda p, factor: CROWDING.changed(p, max_growth=factor),
        ).setPlaceholderText("each patch's own")
    form.number(
        "Allee effect",
        "The size of a patch at which its growth factor is halved, as when mates are hard to "
        "find. 0 is none. It dooms small patches.",
        (0, LARGEST_COUNT),
        get=lambda p: CROWDING.of(p).allee,
        put=lambda p, size: CROWDING.changed(p, allee=size),
    )
    with form.when(
        lambda p: bool(MODEL.of(p).life_cycle and (_is_slowed(p) or CROWDING.of(p).allee))
    ):
        form.choice(
            "Acts on",
            "The rates that change, by as much as gives the patch its growth at that size.",
            CROWDED_RATES,
            get=lambda p: CROWDING.of(p).acts_on,
            put=lambda p, rates: CROWDING.changed(p, acts_on=rates),
        )


def _is_slowed(project: Project) -> bool:
    return CROWDING.of(project).kind in ("ricker", "contest")


def _add_catastrophe_options(form: OptionForm) -> None:
    form.percent(
        "Local catastrophe",
        "The yearly chance that a patch is struck, whatever happens to the others.",
        (0, 1),
        get=lambda p: CATASTROPHES.of(p).local_chance,
        put=lambda p, chance: CATASTROPHES.changed(p, local_chance=chance),
    )
    with form.when(lambda p: CATASTROPHES.of(p).local_chance > 0):
        form.percent(
            "Kills there",
            "The share of the patch that a local catastrophe kills.",
            (0, 1),
            get=lambda p: CATASTROPHES.of(p).local_loss,
            put=lambda p, loss: CATASTROPHES.changed(p, local_loss=loss),
        )
    form.percent(
        "Regional catastrophe",
        "The yearly chance that all patches are struck at once. Dispersal cannot soften these.",
        (0, 1),
        get=lambda p: CATASTROPHES.of(p).regional_chance,
        put=lambda p, chance: CATASTROPHES.changed(p, regional_chance=chance),
    )
    with form.when(lambda p: CATASTROPHES.of(p).regional_chance > 0):
        form.percent(
            "Kills in all",
            "The share of every patch that a regional catastrophe kills.",
            (0, 1),
            get=lambda p: CATASTROPHES.of(p).regional_loss,
            put=lambda p, loss: CATASTROPHES.changed(p, regional_loss=loss),
        )


def _add_noise_option(form: OptionForm) -> None:
    with form.when(lambda p: bool(MODEL.of(p).cycle.hazards)):
        drop = form.button(
            "Remove RAMAS's catastrophes",
            "Those that came with the file. Undo brings them back.",
            lambda: form.commit(drop, lambda p: without_hazards(MODEL.of(p))),
        )
    form.check(
        "Chance births and deaths",
        "Demographic noise: whole individuals are born and die by chance, so small patches "
        "can empty.",
        get=lambda p: MODEL.of(p).demographic_noise,
        put=lambda p, on: MODEL.changed(p, demographic_noise=on),
    )
