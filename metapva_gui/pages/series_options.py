"""The options that choose the series, shared by every page that analyses it."""

from dataclasses import replace

from metapva_engine.analyses.growth.hatchery import EFFECTIVENESSES, assumption_name
from metapva_engine.analyses.overview import project_series
from metapva_engine.data.choice import groups_of, name_in_unit, unit_counts, units_of, with_unit
from metapva_engine.data.corrections import has_wild_fractions
from metapva_engine.data.generation import find_generation
from metapva_engine.data.series import Series, SeriesOptions
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.widgets.basics import label
from metapva_gui.widgets.form import OptionForm
from metapva_gui.widgets.year_range import TIP, YearRange

# A site and a group, of which one at most is set.
Subject = tuple[str | None, str | None]


def _generation_note(project: Project) -> str:
    try:
        found = find_generation(
            project.counts, replace(project.series, generation_time=None, own_generations=())
        )
    except InputError:
        return ""
    return f"Blank means {found.years:.3g} years, {found.origin}."


SERIES = Analysis(project_series, lambda p: (p.counts, p.series))
GENERATION_NOTE = Analysis(_generation_note, lambda p: (p.counts, p.series))


def add_unit_option(form: OptionForm) -> None:
    with form.when(_has_units):
        form.choice(
            "Unit",
            "The species, or other unit, that every page analyses. Units are never added together.",
            lambda p: {unit: unit for unit in units_of(p.counts)} if p.counts else {},
            get=_unit,
            put=lambda p, unit: replace(p.series, unit_name=unit, site=None, group=None),
        )


def add_series_options(form: OptionForm) -> None:
    add_unit_option(form)
    form.choice(
        "Series",
        "Analyse the total over the chosen sites, the total of one group, or one site by itself.",
        _subjects,
        get=lambda p: (p.series.site, p.series.group if p.series.site is None else None),
        put=lambda p, subject: replace(p.series, site=subject[0], group=subject[1]),
    )
    years, included = YearRange(form), label(role="muted")
    form.add(years, "Years", TIP, sync=years.show_project)
    with form.when(lambda p: p.series.years is not None):
        form.button(
            "Use the best years",
            "Go back to the years that MetaPVA chooses from the counts.",
            lambda: form.commit(years, lambda p: replace(p.series, years=None)),
        )
    form.add(included)

    def show(series: Series | None) -> None:
        years.show_series(series)
        included.setText(series.describe() if series else "")

    form.on_result(SERIES, show)


def add_generation_time_option(form: OptionForm) -> None:
    form.optional_number(
        "Generation time",
        "The mean age of parents, in years. It sets the length of a generation wherever one is "
        "used: in Red List periods, moving windows and the hatchery correction.",
        get=lambda p: dict(p.series.own_generations).get(_unit(p), p.series.generation_time),
        put=_put_generation_time,
    ).setPlaceholderText("in years")
    with form.when(lambda p: p.series.group is not None):
        form.optional_number(
            "In this group",
            "A generation time for this group alone, if it differs from the others'.",
            get=lambda p: dict(p.series.own_generations).get(p.series.group or ""),
            put=lambda p, years: p.series.with_own_generation(p.series.group or "", years),
        ).setPlaceholderText("the same")
    with form.when(lambda p: p.counts is not None and p.counts.age_shares is not None):
        note = label(role="muted")
        form.add(note)
    form.on_result(GENERATION_NOTE, lambda text: note.setText(text or ""))


def add_hatchery_option(form: OptionForm) -> None:
    """Shown only where wild fractions are known, or while a correction is in force."""
    with form.when(_may_correct):
        form.choice(
            "Hatchery fish",
            "How well hatchery fish breed in the wild, next to wild fish. The better they breed, "
            "the more young they account for, and the lower the wild fish's own growth rate.",
            _hatchery_choices,
            get=lambda p: p.series.hatchery_effectiveness,
            put=lambda p, value: replace(p.series, hatchery_effectiveness=value),
        )
    with form.when(lambda p: bool(p.series.hatchery_effectiveness)):
        form.percent(
            "Breeding success",
            "The young that a hatchery fish leaves, as a share of those that a wild fish leaves.",
            (0, 1),
            get=lambda p: p.series.hatchery_effectiveness or 0.0,
            put=lambda p, value: replace(p.series, hatchery_effectiveness=value),
        )


def _has_units(project: Project) -> bool:
    return bool(_unit(project))


def _unit(project: Project) -> str:
    return (with_unit(project.counts, project.series).unit_name if project.counts else None) or ""


def _put_generation_time(project: Project, years: float | None) -> SeriesOptions:
    if unit := _unit(project):
        return project.series.with_own_generation(unit, years)
    return replace(project.series, generation_time=years)


def _may_correct(project: Project) -> bool:
    in_force = project.series.hatchery_effectiveness is not None
    return in_force or (project.counts is not None and has_wild_fractions(project.counts))


def _hatchery_choices(project: Project) -> dict[float | None, str]:
    values = (None, *EFFECTIVENESSES, project.series.hatchery_effectiveness)
    return {value: assumption_name(value) for value in values}


def _subjects(project: Project) -> dict[Subject, str]:
    series = project.series
    table = project.counts and unit_counts(project.counts, series.unit_name)
    if table and len(table.sites) == 1 and series.site is None and series.group is None:
        return {(None, None): table.sites[0]}
    unit, whole = _unit(project), "All the indices" if series.indices else "Total of the sites"
    subjects: dict[Subject, str] = {(None, None): whole}
    if table:
        subjects |= {(None, group): f"Group: {group}" for group in groups_of(table)}
        subjects |= {(site, None): name_in_unit(site, unit) for site in table.sites}
    return subjects
