"""Remake the example projects in resources/examples."""

from dataclasses import replace

import numpy as np

from metapva_engine import CountTable, Project, TypedEstimate, save_project
from metapva_engine.project.project import NEW_PROJECT, About
from metapva_gui.bundled import EXAMPLES

SIMULATED = "Simulated counts, made up to show how MetaPVA works. They describe no real population."
PUBLISHED = "The estimate published by Holmes & Semmens (2004), for {}."


def simulated_counts(
    sizes: dict[str, int], years: range, *, mu: float, process: float, error: float, seed: int
) -> CountTable:
    """Random walks that share half their variance, counted with error and with a few gaps."""
    rng = np.random.default_rng(seed)
    shape = (len(sizes), len(years))
    shocks = np.sqrt(process / 2) * (rng.normal(size=shape[1]) + rng.normal(size=shape))
    logs = np.log(list(sizes.values()))[:, None] + np.cumsum(mu + shocks, axis=1)
    counts = np.round(np.exp(logs + np.sqrt(error) * rng.normal(size=shape)))
    counts[-1, rng.choice(len(years), size=len(years) // 5, replace=False)] = np.nan
    return CountTable(tuple(sizes), years.start, counts)


def examples() -> dict[str, Project]:
    streams = {
        "Alder Creek": 2400,
        "Birch Fork": 1500,
        "Cedar River": 3800,
        "Dogwood Creek": 900,
        "Elder Brook": 1200,
        "Fir Creek": 700,
        "Hazel Fork": 1900,
        "Larch Brook": 500,
    }
    colonies = {"North Stack": 820, "Gull Rock": 460, "Long Skerry": 1300, "West Ledge": 210}
    return {
        "salmon-streams": replace(
            NEW_PROJECT,
            about=About(title="Salmon in eight streams (simulated)", origin=SIMULATED),
            counts=simulated_counts(
                streams, range(1986, 2026), mu=-0.045, process=0.03, error=0.08, seed=1
            ),
        ),
        "seabird-colonies": replace(
            NEW_PROJECT,
            about=About(title="Seabirds at four colonies (simulated)", origin=SIMULATED),
            counts=simulated_counts(
                colonies, range(2001, 2026), mu=0.005, process=0.015, error=0.01, seed=2
            ),
        ),
        "snake-river": replace(
            NEW_PROJECT,
            about=About(
                title="Snake River chinook (published estimate)",
                origin=PUBLISHED.format("Snake River spring/summer chinook, 1962–1999"),
            ),
            typed=TypedEstimate(in_use=True, mu=-0.0561, sigma2=0.0353, years=38),
        ),
        "puget-sound": replace(
            NEW_PROJECT,
            about=About(
                title="Puget Sound chinook (published estimate)",
                origin=PUBLISHED.format("Puget Sound chinook, 1979–1997"),
            ),
            typed=TypedEstimate(in_use=True, mu=0.0036, sigma2=0.012, years=19),
        ),
    }


if __name__ == "__main__":
    projects = examples()
    for example in EXAMPLES:
        save_project(projects[example.name], example.path)
