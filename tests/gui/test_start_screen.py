import pytest
from PySide6.QtWidgets import QStackedWidget, QTabBar

from metapva_engine import Project
from metapva_engine.model.presets import PRESETS
from metapva_engine.project.storage import save_project
from metapva_gui.pages.table import PAGES
from metapva_gui.starts import STARTS
from tests.gui.driver import wait_until

TABS = {tab.key: (page.title, tab.title) for page in PAGES for tab in page.tabs}
ROWS = "".join(f"{2000 + n},{90 - 3 * n + n % 3},{40 + n % 4}\n" for n in range(12))


def place(app):
    (tabs,) = app.window.findChild(QStackedWidget).currentWidget().findChildren(QTabBar)
    return app.window.page_title, tabs.tabText(tabs.currentIndex())


@pytest.mark.parametrize("start", STARTS, ids=lambda start: start.place)
def test_each_job_lands_on_its_tab(app, text_file, tmp_path, start):
    path = text_file("year,North,South\n" + ROWS)
    if start.needs_model:
        save_project(Project(model=PRESETS["Chain of ten"](1)), path := tmp_path / "a.metapva")
    with app.picking(path):
        app.click(start.action, wait=False)
    # The tab's own work can take long, and is not waited for.
    wait_until(lambda: app.window.files.recent)
    assert place(app) == TABS[start.place]
    assert app.project.model if start.needs_model else app.project.counts
    app.workspace.runner.stop_all()


def test_drawing_needs_no_file(app):
    app.click("Draw a model")
    assert place(app) == TABS["model/map"]
    assert app.button("River")


def test_a_file_that_fails_does_not_steer_the_next(app, text_file, tmp_path):
    with app.picking(tmp_path / "absent.csv"):
        app.click("Compare my counts…")
    assert "cannot be opened" in app.notices()
    app.open_counts(text_file("year,North,South\n" + ROWS))
    assert app.window.page_title == "Data"
