"""Carries out a model's schedule."""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.model import Model
from metapva_engine.model.schedule import Event
from metapva_engine.model.stages.luck import Luck
from metapva_engine.notices import InputError, Remedy

EDIT_SCHEDULE = Remedy("Change the schedule", place="model/years")


class Task:
    """An event, with its patches and stages found."""

    def __init__(self, model: Model, event: Event, row: int) -> None:
        def find(name: str, names: tuple[str, ...], noun: str) -> int:
            if name not in names:
                raise InputError(
                    f"Row {row + 1} of the schedule names the {noun} “{name}”, which the model "
                    "does not have. Change or remove that row.",
                    EDIT_SCHEDULE,
                )
            return names.index(name)

        self.event, patches, stages = event, model.patches.names, model.cycle.names
        patch = find(event.patch, patches, "patch") if event.patch else None
        self._patches = slice(None) if patch is None else slice(patch, patch + 1)
        is_move = event.kind == "move"
        self._destination = find(event.destination, patches, "patch") if is_move else None
        ends = (event.first_stage or stages[0], event.last_stage or stages[-1])
        first, last = sorted(find(name, stages, "stage") for name in ends)
        self._stages = slice(first, last + 1)

    def carry_out(self, numbers: Floats, luck: Luck) -> None:
        """In place, on stages by patches by replicates."""
        event, present = self.event, numbers[self._stages, self._patches]
        if event.is_share:
            wanted = present * event.amount
        elif event.kind == "release":
            wanted = np.full(present.shape, event.amount / len(present))
        else:
            total = np.maximum(present.sum(axis=0), max(event.amount, 1e-300))
            wanted = present * (event.amount / total)
        wanted = luck.rounded(wanted)
        if event.kind == "release":
            present += wanted
            return
        taken = np.minimum(wanted, present)
        present -= taken
        if self._destination is not None:
            numbers[self._stages, self._destination] += taken.sum(axis=1)


def tasks_of(model: Model) -> list[Task]:
    return [Task(model, event, row) for row, event in enumerate(model.schedule)]
