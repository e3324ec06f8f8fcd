from dataclasses import replace

import pytest

from metapva_engine import load_project
from metapva_gui.pages.table import PAGES
from tests.engine.project.test_damaged_files import FULL_PROJECT
from tests.gui.random_walk import LATEST_PROJECT, Walk


def test_a_random_walk_raises_nothing_and_leaves_fresh_results(app, tmp_path):
    walk = Walk(app, tmp_path, seed=1)
    walk.run(150)
    walk.quit_in_mid_job()
    assert walk.compared


@pytest.mark.parametrize("path", [FULL_PROJECT, LATEST_PROJECT], ids=lambda path: path.stem)
def test_every_tab_opens_on_a_project_that_uses_every_feature(app, path):
    project = load_project(path)
    app.load(project.updated(replace(project.risk, horizon=10)))
    for page in PAGES:
        for tab in page.tabs:
            app.window.go_to(tab.key)
            app.settle()
            assert "unexpected" not in app.notices(), tab.title
