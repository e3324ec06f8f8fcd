"""Words of certainty do not turn with the level that intervals are shown at."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import InputError, load_project
from metapva_engine.data.drivers import Driver, Drivers
from metapva_engine.progress import final_result
from metapva_gui.bundled import EXAMPLES
from metapva_gui.pages.table import PAGES

# The studies under Checks, and a survey's power, test intervals of the chosen level.
TABS = [tab for page in PAGES[:3] for tab in page.tabs if not tab.analysis.run_label]
INTERVAL = re.compile(r"\d+% interval[^)]*\)")


def sentence(tab, project, level):
    try:
        result = tab.analysis.compute(project.updated(replace(project.estimate, level=level)))
        result = final_result(result) if isinstance(result, Iterator) else result
    except InputError:
        return ""
    return INTERVAL.sub("", result.summary.sentence)


@pytest.mark.parametrize("tab", TABS, ids=lambda tab: tab.key)
@pytest.mark.parametrize("name", ["salmon-streams", "seabird-colonies"])
def test_a_headline_says_the_same_at_any_level(tab, name):
    project = load_project(next(each.path for each in EXAMPLES if each.name == name))
    flow = Driver(
        name="Flow", first_year=1975, values=np.random.default_rng(1).normal(size=(51, 1))
    )
    project = project.updated((replace(project.series, generation_time=4), Drivers(series=(flow,))))
    assert sentence(tab, project, 0.5) == sentence(tab, project, 0.99)
