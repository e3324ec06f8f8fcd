from dataclasses import replace

from metapva_engine import Project
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches


def with_patches(names, **columns):
    return Project(model=Model(patches=Patches.named(names, **columns)))


def test_a_late_change_to_patches_keeps_the_edits_since():
    before, now = with_patches("ab", mu=0.0), with_patches("ab", mu=0.1)
    patches = now.carried_over(with_patches("ab", mu=0.0, size=7).model, before).model.patches
    assert (patches.mu.tolist(), patches.size.tolist()) == ([0.1, 0.1], [7, 7])


def test_a_late_change_to_other_patches_is_dropped():
    before, now = with_patches("ab"), with_patches("xyz")
    change = replace(before.model, patches=Patches.named("ab", size=7))
    assert now.carried_over(change, before) == now
