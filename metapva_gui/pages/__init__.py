"""The pages, in the order of the list on the left."""

from metapva_gui.pages import actions, checks, data, estimate, model, report, risk, sensitivity
from metapva_gui.pages.page import Page

PAGES: tuple[Page, ...] = tuple(
    module.PAGE for module in (data, estimate, risk, model, sensitivity, actions, checks, report)
)
