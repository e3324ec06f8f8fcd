import gc
import threading

import pytest

from tests.gui.driver import Driver


@pytest.fixture
def open_window(qtbot, tmp_path, caplog):
    """Opens windows that share one profile. No test may leak a thread or log an error."""
    drivers = []

    def open_one(**window_options):
        drivers.append(Driver(tmp_path, **window_options))
        return drivers[-1]

    # As in the app, cycles are collected on this thread only.
    gc.disable()
    yield open_one
    for driver in drivers:
        driver.close()
    gc.collect()
    gc.enable()
    assert not [each for each in threading.enumerate() if each.name.startswith("metapva")]
    assert not [record.exc_info for record in caplog.get_records("call")]


@pytest.fixture
def app(open_window):
    return open_window()


@pytest.fixture
def example(app):
    app.click("Salmon in eight streams (simulated counts)")
    return app


@pytest.fixture
def at_estimate(example):
    """The example with the papers' headline, as projects of format 1 have it."""
    example.choose("Lead with", "One, at the estimate")
    return example
