"""The change over three generations, beside JARA's for its own examples."""

import json

import metapva_engine as pva
from metapva_engine.findings import Column, Table
from tests.reference import shared_file


def row(name, jara):
    path, indices = shared_file(f"red-list/{name}.csv"), jara["model"] == "relative"
    read = pva.read_counts(path, pva.ImportOptions(indices=indices))
    (unit,) = pva.assess(read, generation_time=jara["generation_length"]).units
    change, (first, last) = unit.red_list["A2"].change, jara["window_midpoint_years"]
    ours = (100 * each for each in (change.median, change.lower, change.upper))
    theirs = jara["change_median"], *jara["change_95_equal_tail"]
    return name, f"{change.first_year}–{change.last_year}", *ours, f"{first}–{last}", *theirs


def measure():
    examples = json.loads(shared_file("red-list/jara.json").read_text())
    titles = (
        "Example",
        "Years",
        "Change, %",
        "Lower",
        "Upper",
        "JARA's",
        "Change",
        "Lower",
        "Upper",
    )
    return Table("A2", tuple(map(Column, titles)), tuple(row(*each) for each in examples.items()))
