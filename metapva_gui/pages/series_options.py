"""The options that choose the series, shared by every page that analyses it."""

from dataclasses import replace

from metapva_engine.data.series import Series
from metapva_engine.project.overview import project_series
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.widgets.basics import label
from metapva_gui.widgets.form import OptionForm
from metapva_gui.widgets.year_range import TIP, YearRange

SERIES = Analysis(project_series)


def add_series_options(form: OptionForm) -> None:
    form.choice(
        "Series",
        "Analyse the total over the chosen sites, or one site by itself.",
        _subjects,
        get=lambda p: p.series.site,
        put=lambda p, site: replace(p.series, site=site),
    )
    years, included = YearRange(form), label(role="muted")
    form.add(years, "Years", TIP, sync=years.show_project)
    with form.when(lambda p: p.series.years is not None):
        form.button(
            "Use the best years",
            "Go back to the span that keeps the most sites complete.",
            lambda: form.commit(years, lambda p: replace(p.series, years=None)),
        )
    form.add(included)

    def show(series: Series | None) -> None:
        years.show_series(series)
        included.setText(series.describe() if series else "")

    form.on_result(SERIES, show)


def _subjects(project: Project) -> dict[str | None, str]:
    sites = project.counts.sites if project.counts else ()
    return {None: "Total of the sites", **{site: site for site in sites}}
