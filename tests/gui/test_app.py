import sys

import pytest

from metapva_gui.app import main


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_example_is_printed_with_the_reason(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 0
    printed = capsys.readouterr().out
    assert "Simulated counts" in printed
    assert "probability of a 90% decline within 50 years" in printed
    assert "No window opened, because there is no display" in printed
