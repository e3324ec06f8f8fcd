"""The pages, in the order of the list on the left."""

from metapva_gui.pages import actions, checks, data, estimate, model, report, risk, sensitivity

_ALL = (
    data.PAGE,
    estimate.PAGE,
    risk.PAGE,
    model.PAGE,
    sensitivity.PAGE,
    actions.PAGE,
    checks.PAGE,
    report.PAGE,
)
PAGES = tuple(page for page in _ALL if page)
