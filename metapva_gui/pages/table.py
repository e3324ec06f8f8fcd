"""The pages, in the order of the list on the left, and the sections that they give the report."""

from metapva_gui.pages import actions, checks, data, estimate, model, report, risk, sensitivity
from metapva_gui.pages.page import Page
from metapva_gui.report.section import sections_of

_RESULTS = tuple(each.PAGE for each in (data, estimate, risk, model, sensitivity, actions, checks))
SECTIONS = sections_of(_RESULTS)
PAGES: tuple[Page, ...] = (*_RESULTS, report.page_for(SECTIONS))
