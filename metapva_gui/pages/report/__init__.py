"""Report: a document that someone else can check."""

from collections.abc import Sequence
from functools import partial

from metapva_engine.notices import Remedy
from metapva_gui.computation import Analysis
from metapva_gui.pages.page import Page, Tab
from metapva_gui.pages.report.options import add_options
from metapva_gui.pages.report.plan import plan_report
from metapva_gui.pages.report.preview import PreviewCard
from metapva_gui.pages.risk_options import TYPE_AN_ESTIMATE
from metapva_gui.report.section import Section


def page_for(sections: Sequence[Section]) -> Page:
    plan = Analysis(partial(plan_report, sections=sections))
    return Page(
        key="report",
        title="Report",
        analysis=plan,
        options=partial(add_options, sections=sections),
        tabs=(
            Tab("report/preview", "Preview", plan, ((partial(PreviewCard, sections=sections),),)),
        ),
        needs="This page writes up your results. It needs counts, a published estimate or a model.",
        other_starts=(TYPE_AN_ESTIMATE, Remedy("Draw a model", place="model/map")),
    )
