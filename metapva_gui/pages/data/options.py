"""The options of the Data page."""

from dataclasses import replace

from metapva_engine.data.corrections import has_harvest
from metapva_engine.data.series import MEASURES, TOTAL_RULES
from metapva_engine.project.project import Project
from metapva_gui.importing.options import add_source_options
from metapva_gui.pages.data.site_chooser import SiteChooser
from metapva_gui.pages.series_options import (
    add_generation_time_option,
    add_hatchery_option,
    add_series_options,
)
from metapva_gui.widgets.form import OptionForm


def add_options(form: OptionForm) -> None:
    form.heading("What to analyse")
    add_series_options(form)
    _add_gaps_and_zeros(form)
    _add_life_history(form)
    with form.when(lambda p: p.series.site is None and (_is_total(p) or bool(p.series.excluded))):
        form.heading("Sites in the total")
        chooser = SiteChooser(form)
        form.add(chooser, sync=chooser.show_project)
    add_source_options(form)


def _add_gaps_and_zeros(form: OptionForm) -> None:
    form.heading("Gaps and zeros")
    with form.when(lambda p: p.counts is not None):
        form.choice(
            "At a gap",
            "A blank is never summed as zero. The first rule estimates it from that site's other "
            "years and the other sites, and carries the doubt into every result. The others drop "
            "the site or the year, or fill it from one trend for all.",
            TOTAL_RULES,
            get=lambda p: p.series.total,
            put=lambda p, rule: replace(p.series, total=rule),
        )
    zeros = form.optional_number(
        "Zeros as",
        "A zero has no log. Treating it as missing understates risk; or give a small stand-in.",
        get=lambda p: p.series.zero_value,
        put=lambda p, value: replace(p.series, zero_value=value),
    )

    def show_default() -> None:
        is_data = form.workspace.project.series.total == "all-sites"
        zeros.setPlaceholderText("half an animal" if is_data else "missing")

    form.workspace.document.changed.connect(show_default)
    show_default()


def _add_life_history(form: OptionForm) -> None:
    form.heading("What was counted")
    form.choice(
        "Counts are",
        "This matters when risk is of falling to a given number. One year's spawners are scaled "
        "up to the living population. An index allows only percentage declines.",
        MEASURES,
        get=lambda p: p.series.measure,
        put=lambda p, measure: replace(p.series, measure=measure),
    )
    with form.when(_is_total):
        form.check(
            "They measure one population",
            "Tick this if the columns are different surveys of the same animals, not sites. They "
            "are then put on one scale instead of being added.",
            get=lambda p: p.series.indices,
            put=lambda p, ticked: replace(p.series, indices=ticked),
        )
    add_hatchery_option(form)
    with form.when(_may_add_catch):
        form.check(
            "Add the catch back",
            "Analyse the run before harvest: the count plus the catch, or the count divided by "
            "the share that escaped.",
            get=lambda p: p.series.before_harvest,
            put=lambda p, ticked: replace(p.series, before_harvest=ticked),
        )
    add_generation_time_option(form)


def _is_total(project: Project) -> bool:
    return project.counts is not None and len(project.counts.sites) > 1


def _may_add_catch(project: Project) -> bool:
    table = project.counts
    return project.series.before_harvest or (table is not None and has_harvest(table))
