"""The start script's decisions, with installers replaced by recorders."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def start(monkeypatch, tmp_path):
    spec = importlib.util.spec_from_file_location(
        "start", Path(__file__).parents[1] / "packaging/start.py"
    )
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.VENV, module.PYTHON, module.ran = tmp_path, Path(sys.executable), []

    def record(command, **_):
        module.ran.append(" ".join(map(str, command)))
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", record)
    monkeypatch.setattr(module, "can_load", lambda library: library != "libEGL.so.1")
    monkeypatch.setattr(module.shutil, "which", lambda name: name == "apt-get")
    return module


def test_installs_once_and_again_only_to_add_the_test_tools(start):
    for extra in ("", "", "dev", "dev", ""):
        start.provide_environment(extra)
    installs = [command for command in start.ran if "pip install" in command]
    assert [command.rpartition("[")[2] for command in installs] == ["gis]", "dev]"]


def test_root_installs_missing_libraries(start, monkeypatch):
    monkeypatch.setattr(start.os, "geteuid", lambda: 0, raising=False)
    start.provide_qt_libraries()
    assert start.ran[-1] == "apt-get install -y --no-install-recommends libegl1"


def test_others_are_given_the_exact_command(start, monkeypatch, capsys):
    monkeypatch.setattr(start.os, "geteuid", lambda: 1000, raising=False)
    start.provide_qt_libraries()
    assert not start.ran
    assert "sudo apt-get install -y --no-install-recommends libegl1" in capsys.readouterr().err
