"""Data: what was counted, and which of it is analysed."""

from dataclasses import replace

from metapva_engine.data.series import TOTAL_RULES
from metapva_engine.project.overview import DataOverview, analyse_data
from metapva_gui.computation import Analysis
from metapva_gui.pages.data.site_chooser import SiteChooser
from metapva_gui.pages.page import Figure, Page, Tab, TableOf
from metapva_gui.pages.series_options import add_series_options
from metapva_gui.plots.series import SeriesPlot
from metapva_gui.plots.site_counts import SiteCountsPlot
from metapva_gui.widgets.form import OptionForm

OVERVIEW = Analysis(analyse_data)


def add_options(form: OptionForm) -> None:
    form.heading("What to analyse")
    add_series_options(form)
    form.heading("Gaps and zeros")
    form.choice(
        "At a gap",
        "A blank is never summed as zero, so a total must drop either the site or the year.",
        TOTAL_RULES,
        get=lambda p: p.series.total,
        put=lambda p, rule: replace(p.series, total=rule),
    )
    form.optional_number(
        "Zeros as",
        "A zero has no log. Treating it as missing understates risk; or give a small stand-in.",
        get=lambda p: p.series.zero_value,
        put=lambda p, value: replace(p.series, zero_value=value),
    ).setPlaceholderText("missing")
    with form.when(lambda p: p.series.site is None):
        form.heading("Sites in the total")
        chooser = SiteChooser(form)
        form.add(chooser, sync=chooser.show_project)


PAGE = Page(
    title="Data",
    analysis=OVERVIEW,
    options=add_options,
    tabs=(
        Tab("Plots", OVERVIEW, ((Figure(SeriesPlot), Figure(SiteCountsPlot)),)),
        Tab("Sites", OVERVIEW, ((TableOf[DataOverview](lambda result: result.sites),),)),
    ),
    needs=(
        "Bring a table of yearly counts from one or more sites. MetaPVA tells you whether the "
        "population is declining, how likely a collapse is, and how sure you can be."
    ),
)
