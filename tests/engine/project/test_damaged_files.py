"""Whatever happens to a project file, the outcome is a whole project or a clear refusal."""

import json
import random
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from metapva_engine import InputError, load_project

ROOT = Path(__file__).parents[3]
FULL_PROJECT = ROOT / "tests" / "formats" / "format-1.metapva"
ODD_VALUES = (
    None,
    True,
    -1,
    0,
    1e308,
    10**400,
    0.5,
    "",
    "x",
    [],
    [[]],
    [None],
    [[[[1]]]],
    {},
    {"a": 1},
)

KEEP_SAVING = """
import itertools, sys
import numpy as np
from metapva_engine import CountTable, Project, save_project
for value in itertools.count(1):
    table = CountTable(tuple(map(str, range(200))), 1900, np.full((200, 100), float(value)))
    save_project(Project(counts=table), sys.argv[1])
"""


def places(node):
    """Every (container, key), taking only the first two entries of each list."""
    keys = (
        node
        if isinstance(node, dict)
        else range(min(len(node), 2))
        if isinstance(node, list)
        else ()
    )
    for key in keys:
        yield node, key
        yield from places(node[key])


def test_any_wrong_value_is_refused_or_accepted_but_never_crashes(tmp_path):
    content, rng, refused = json.loads(FULL_PROJECT.read_bytes()), random.Random(1), 0
    for container, key in list(places(content)):
        original = container[key]
        for container[key] in rng.sample(ODD_VALUES, 4):
            (tmp_path / "odd.metapva").write_text(json.dumps(content))
            try:
                load_project(tmp_path / "odd.metapva")
            except InputError:
                refused += 1
        container[key] = original
    assert refused > 500


def test_cut_or_garbled_bytes_never_crash(tmp_path):
    content, rng, opened = FULL_PROJECT.read_bytes(), random.Random(2), 0
    for _ in range(300):
        at = rng.randrange(len(content))
        tail = content[at + rng.randrange(40) :] if rng.random() < 0.7 else b""
        (tmp_path / "cut.metapva").write_bytes(content[:at] + rng.randbytes(3) + tail)
        with suppress(InputError):
            load_project(tmp_path / "cut.metapva")
            opened += 1
    assert opened < 30


def test_a_process_killed_while_saving_leaves_a_whole_file(tmp_path):
    for attempt in range(3):
        path = tmp_path / f"{attempt}.metapva"
        with subprocess.Popen([sys.executable, "-c", KEEP_SAVING, path], cwd=ROOT) as saver:
            while not (path.exists() and any(tmp_path.glob("*.tmp"))):
                assert saver.poll() is None
                time.sleep(0.0002)
            saver.kill()
        counts = load_project(path).counts.counts
        assert counts.shape == (200, 100)
        assert counts.min() == counts.max()
        for draft in tmp_path.glob("*.tmp"):
            draft.unlink()
