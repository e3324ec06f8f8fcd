"""The job runner, and how pages show work in progress."""

import threading
import time
from dataclasses import dataclass, replace
from types import SimpleNamespace

import pytest

from metapva_engine.findings import Column, Summary, Table
from metapva_engine.notices import InputError, Remedy
from metapva_engine.progress import report_progress
from metapva_gui.computation import Analysis
from metapva_gui.jobs import Job, JobRunner, RightOfWay
from metapva_gui.pages.page import Page, Tab, TableOf
from metapva_gui.widgets.veil import Veil
from tests.gui.driver import wait_until


@dataclass(frozen=True)
class Said:
    text: str

    @property
    def summary(self):
        return Summary(self.text)

    def table(self):
        return Table("Said", (Column("Text"),), ((self.text,),))


def forever():
    while True:
        report_progress(0.5)
        time.sleep(0.001)


def page_of(headline, tab=None, title="Trial"):
    tabs = (Tab(f"{title.lower()}/only", "Only", tab or headline, ((TableOf(Said.table),),)),)
    return Page(
        key=title.lower(),
        title=title,
        analysis=headline,
        options=lambda form: None,
        tabs=tabs,
        needs="",
    )


def set_horizon(app, horizon):
    app.workspace.document.edit("horizon", replace(app.project.risk, horizon=horizon))


@pytest.fixture
def runner(qapp):
    runner = JobRunner()
    yield runner
    runner.shut_down()


def test_the_newest_request_wins_and_runs_off_the_gui_thread(runner):
    heard = []
    for work in (forever, lambda: "second", threading.current_thread):
        runner.submit(
            "key", Job(label="", work=work, on_result=heard.append, on_error=heard.append)
        )
    wait_until(lambda: runner.is_idle)
    (thread,) = heard
    assert thread.name.startswith("metapva-job")


def test_quitting_finishes_a_save_that_is_still_waiting(runner):
    written = []
    for name in ("old", "new"):
        save = Job(
            label="",
            work=lambda name=name: written.append(name),
            on_result=print,
            on_error=print,
            stoppable=False,
        )
        runner.submit("file", save)
    runner.shut_down()
    assert written == ["old", "new"]


def test_old_results_are_dimmed_and_the_window_closes_in_mid_job(open_window):
    def compute(project):
        return Said("fifty") if project.risk.horizon == 50 else forever()

    app = open_window(pages=[page_of(Analysis(compute))])
    assert not app.visible(Veil)
    set_horizon(app, 10)
    wait_until(lambda: app.visible(Veil))
    assert app.sentence() == "fifty"
    app.answer_next_question("Discard")
    assert app.window.close()


def test_only_the_visible_page_computes(open_window):
    calls = []

    def hidden(project):
        calls.append(project.risk.horizon)
        return Said("hidden")

    shown = page_of(Analysis(lambda _: Said("shown")))
    app = open_window(pages=[shown, page_of(Analysis(hidden), title="Other")])
    app.page("Other")
    app.page("Trial")
    for horizon in (10, 20):
        set_horizon(app, horizon)
        app.settle()
    app.page("Other")
    assert calls == [50, 20]


def test_a_long_job_waits_for_run_draws_live_and_keeps_its_results_when_stopped(open_window):
    def compute(project):
        yield Said("so far")
        forever()

    app = open_window(
        pages=[page_of(Analysis(lambda _: Said("")), Analysis(compute, run_label="Run"))]
    )
    assert "Press “Run”" in app.text()
    app.click("Run", wait=False)
    wait_until(lambda: app.sentence() == "so far")
    app.workspace.runner.stop_all()
    app.settle()
    assert app.table() == [["so far"]]
    assert "Stopped early" in app.text()
    set_horizon(app, 10)
    app.settle()
    assert "The settings have changed" in app.text()


def test_an_unexpected_error_is_shown_in_place_and_logged(open_window, caplog):
    app = open_window(pages=[page_of(Analysis(lambda _: 1 / 0))])
    app.follow_link("Show details")
    assert "ZeroDivisionError" in app.field("Details").toPlainText()
    assert "ZeroDivisionError" in caplog.text
    caplog.clear()


def test_an_undo_never_makes_a_partial_result_pass_for_complete(open_window):
    def compute(project):
        if project.risk.horizon == 50:
            yield Said("so far")
        forever()

    app = open_window(
        pages=[page_of(Analysis(lambda _: Said("")), Analysis(compute, run_label="Run"))]
    )
    app.click("Run", wait=False)
    wait_until(lambda: app.sentence() == "so far")
    set_horizon(app, 10)
    app.settle()
    app.click("Run", wait=False)
    app.menu("Undo")
    assert "Stopped early" in app.text()


def test_a_remedy_keeps_the_edits_made_since_its_result(open_window):
    def refuse(project):
        raise InputError("No.", Remedy("Halve", replace(project.risk, decline=0.5)))

    app = open_window(pages=[page_of(Analysis(refuse, lambda p: p.risk.decline))])
    set_horizon(app, 10)
    app.follow_link("Halve")
    assert (app.project.risk.decline, app.project.risk.horizon) == (0.5, 10)


@pytest.mark.parametrize(("busy_for", "resumes_at"), [(0.01, 0.01), (0.03, 0.1), (5, 5)])
def test_a_worker_gives_way_to_a_busy_window_but_not_for_ever(monkeypatch, busy_for, resumes_at):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr("metapva_gui.jobs.time", clock)
    way = RightOfWay()
    clock.now = busy_for
    way.give_way()
    assert clock.now == pytest.approx(resumes_at, abs=0.006)


def test_a_job_reads_as_finished_by_the_time_its_result_is_taken(app):
    seen = []
    job = Job(
        label="Reading", work=int, on_result=lambda _: seen.append(app.text()), on_error=print
    )
    app.workspace.runner.submit("read", job)
    assert "Reading…" in app.text()
    app.settle()
    assert "Reading…" not in seen[0]
