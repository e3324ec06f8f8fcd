"""Projects saved by earlier releases open whole. Never remake the files here; add new ones."""

import json
from pathlib import Path

import pytest

from metapva_engine import load_project, save_project
from metapva_engine.project.migrations import migrated
from metapva_engine.project.storage import FORMAT_VERSION
from metapva_gui.pages.table import SECTIONS


def differences(saved, now, place="project"):
    """Where a saved value is lost or changed. Settings added since are no difference."""
    if isinstance(saved, dict):
        for key, value in saved.items():
            yield from differences(value, now.get(key, "missing"), f"{place}.{key}")
    elif isinstance(saved, list) and isinstance(now, list) and len(saved) == len(now):
        for index, pair in enumerate(zip(saved, now, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif saved != now:
        yield place


# A letter marks a later file of the same format, with the settings added by then.
@pytest.mark.parametrize("version", [*range(1, FORMAT_VERSION + 1), "1b"])
def test_a_project_that_uses_every_feature_opens_whole(version, tmp_path):
    original, copy = Path(__file__).with_name(f"format-{version}.metapva"), tmp_path / "copy"
    save_project(load_project(original), copy)
    saved, now = (json.loads(path.read_bytes())["project"] for path in (original, copy))
    if str(version).startswith("1"):
        saved["report"] |= {"ticked": ["estimate/periods"], "unticked": ["data/coverage"]}
    assert not list(differences(saved, now))


def test_every_section_that_format_1_could_tick_is_still_a_section():
    titles = Path(__file__).with_name("format-1-sections.txt").read_text().splitlines()
    keys = migrated({"report": {"ticked": titles}}, 1)["report"]["ticked"]
    assert len(set(keys)) == len(titles) > 50
    assert set(keys) <= {section.key for section in SECTIONS}
