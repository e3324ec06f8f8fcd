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
        return re.sub("[^a-z/]+", "-", title.lower().replace("'", ""))

    report = project.get("report")
    if not isinstance(report, dict):
        return project
    lists = (name for name in ("ticked", "unticked") if isinstance(report.get(name), list))
    return project | {"report": report | {name: [*map(key, report[name])] for name in lists}}


# The step at place n - 1 takes format n to n + 1. A step passes on what it does not understand,
# for the codec to name.
STEPS: tuple[Callable[[Saved], Saved], ...] = (_keys_for_titles,)
FORMAT_VERSION = len(STEPS) + 1


def migrated(project: object, version: int) -> object:
    if isinstance(project, dict):
        for step in STEPS[version - 1 :]:
            project = step(project)
    return project
