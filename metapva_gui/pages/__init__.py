"""The pages, in the order of the list on the left."""

from metapva_gui.pages import data, estimate, risk

PAGES = (data.PAGE, estimate.PAGE, risk.PAGE)
