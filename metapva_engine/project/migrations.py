"""The chain that brings a saved project, as plain JSON values, up to today's format."""

import re
from collections.abc import Callable
from typing import Any

Saved = dict[str, Any]


def _keys_for_titles(project: Saved) -> Saved:
    """Format 1 names report sections by their tabs' titles: "Model/Manager's view"."""

    def key(title: object) -> object:
        if not isinstance(title, str):
            return title
        key = re.sub("[^a-z/]+", "-", title.lower().replace("'", ""))
        return "actions/budget" if key == "sensitivity/budget" else key

    report = project.get("report")
    if not isinstance(report, dict):
        return project
    lists = (name for name in ("ticked", "unticked") if isinstance(report.get(name), list))
    return project | {"report": report | {name: [*map(key, report[name])] for name in lists}}


def _costs_in_mu(project: Saved) -> Saved:
    """In format 1 a budget goes to patches, whose costs are the price of a rise of 1 in μ."""

    def part(*names: str) -> Any:
        found: Any = project
        for name in names:
            found = found.get(name) if isinstance(found, dict) else None
        return found

    costs, ticked = part("model", "patches", "cost"), part("report", "ticked")
    sites = part("counts", "info")
    has_costs = isinstance(costs, list) and any(cost != 1 for cost in costs)
    is_used = has_costs or part("sensitivity", "budget", "amount") is not None
    is_used |= isinstance(ticked, list) and "actions/budget" in ticked
    has_site_costs = isinstance(sites, list) and any(
        isinstance(s, dict) and s.get("cost") for s in sites
    )
    actions = project.get("actions", {})
    if not (is_used or has_site_costs) or not isinstance(actions, dict):
        return project
    funding = {"cost_buys": "mu", "spent_on": "patches" if is_used else "projects"}
    return project | {"actions": actions | {"funding": funding}}


# The step at place n - 1 takes format n to n + 1. A step passes on what it does not understand,
# for the codec to name.
STEPS: tuple[Callable[[Saved], Saved], ...] = (lambda old: _costs_in_mu(_keys_for_titles(old)),)
FORMAT_VERSION = len(STEPS) + 1


def migrated(project: object, version: int) -> object:
    if isinstance(project, dict):
        for step in STEPS[version - 1 :]:
            project = step(project)
    return project
