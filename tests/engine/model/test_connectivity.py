"""Warnings about patches that dispersal leaves out."""

from dataclasses import replace

import numpy as np
import pytest

from metapva_engine.analyses.model.overview import describe_model
from metapva_engine.model import editing
from metapva_engine.model.connectivity import connectivity_notices
from metapva_engine.model.presets import PRESETS, fifty_sites
from metapva_engine.model.settings import Dispersal
from metapva_engine.project.project import Project


def said(model):
    return " ".join(notice.text for notice in connectivity_notices(model))


@pytest.mark.parametrize("side", [5, 40])
def test_a_wall_of_empty_cells_cuts_off_a_strip_unless_some_dispersers_go_further(side):
    grid = editing.new_grid(side, side)
    walled = editing.remove(grid, grid.patches.x == 1)
    assert not said(walled)
    local = replace(walled, dispersal=Dispersal(kernel="neighbours", global_share=0))
    (notice,) = connectivity_notices(local)
    assert "not connected" in notice.text
    assert notice.details == tuple(np.array(grid.patches.names)[grid.patches.x == 0])


@pytest.mark.parametrize("side", [3, 40])
@pytest.mark.parametrize("kernel", ["even", "size", "neighbours", "distance"])
def test_a_patch_that_sends_nothing_is_linked_one_way(side, kernel):
    grid = replace(editing.new_grid(side, side), dispersal=Dispersal(kernel=kernel))
    closed = editing.paint(grid, "dispersal", np.arange(side * side) == 4, 0)
    assert said(closed).startswith("Patch 5 is linked to the other patches in one direction only")


def test_low_dispersal_is_judged_by_those_that_arrive():
    assert not said(fifty_sites(dispersal=0.02))
    assert "Only 1% of a typical patch" in said(fifty_sites(dispersal=0.01))
    assert "Only 0.5%" in said(replace(fifty_sites(), dispersal=Dispersal(mortality=0.9)))
    assert "separate populations" in said(fifty_sites(dispersal=0))
    assert not said(editing.new_chain(1))


def test_the_overview_needs_no_model_and_finds_no_fault_with_the_presets():
    assert not describe_model(Project()).summary.notices
    for make in PRESETS.values():
        assert not describe_model(Project(model=make(1))).summary.notices
