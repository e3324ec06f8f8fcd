"""Real data and peers' results, read in place. Tests that need them skip where they are absent."""

import json
from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def shared_file(name):
    if not (DATA / name).exists():
        pytest.skip(f"needs ../shared/data/{name}, which is not part of the project")
    return DATA / name


def field_file(name):
    return shared_file(f"field/{name}")


def reference_file(name):
    return shared_file(f"reference/{name}")


def expected(section):
    return json.loads(reference_file("expected.json").read_text(encoding="utf-8"))[section]
