"""The table of layers: the values that may come with each count.

A row here gives a layer its column in imported files, its grid on the Data page, its place in the
project file and its table in the report.
"""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.arrays import ArrayRecord, Floats

LARGEST_COUNT = 1e15


@dataclass(frozen=True)
class LayerKind:
    """`header` is a pattern for a column's words run together, and `role` its name in commands.

    Where a site's year has several rows, amounts are combined `"like the counts"`, and rates by
    their `"mean"`, weighted by the counts. A layer that `corrects` the counts is dropped once it
    has, so that nothing is corrected twice.
    """

    key: str
    noun: str
    largest: float = LARGEST_COUNT
    header: str = ""
    combined: Literal["like the counts", "mean"] = "like the counts"
    corrects: bool = False
    by_age: bool = False

    @property
    def role(self) -> str:
        return self.key.replace("_", "-")


@dataclass(frozen=True, eq=False)
class LayerValues(ArrayRecord):
    """A layer that has no field of its own in `CountTable`."""

    key: str
    values: Floats


# Words that headers have for a share, and beside the name of a kind of fish.
SHARE = "(frac(tion)?|prop(ortion)?|share|percent(age)?|pct|%|p)"
FISH = "(origin|spawners?|adults?|fish|count|number|n|of|esc(apement)?|total)*"

LAYERS: dict[str, LayerKind] = {
    each.key: each
    for each in (
        LayerKind("counts", "count"),
        LayerKind("wild_fraction", "wild fraction", 1.0, combined="mean", corrects=True),
        LayerKind(
            "catch",
            "catch",
            header=f"{FISH}(catch|harvest(ed)?|landings){FISH}",
            corrects=True,
        ),
        LayerKind(
            "harvest_rate",
            "harvest rate",
            1.0,
            header=f".*(harvest|exploitation)(rate|{SHARE})|(total)?er",
            combined="mean",
            corrects=True,
        ),
        # The standard deviation of the log of a count, whatever form the file gave it in.
        LayerKind("log_error", "error on the log scale", 100.0, combined="mean"),
        LayerKind("effort", "effort"),
        LayerKind(
            "age_shares", "share at an age", 1.0, combined="mean", corrects=True, by_age=True
        ),
    )
}


def column_layers() -> dict[str, LayerKind]:
    """By role, those that one column of a file gives as it stands."""
    return {each.role: each for each in LAYERS.values() if each.header}
