"""Ready projects for benchmarks and screenshots."""

from dataclasses import replace

from metapva_engine.model.presets import PRESETS
from metapva_engine.project.opening import open_file
from tests.reference import field_file


def snake_project_with_model():
    project = open_file(field_file("snake_spsu_chinook.csv"))
    return replace(project, model=next(iter(PRESETS.values()))(1))
