"""The planner's power beside that of the all-sites model, fitted to one survey at a time."""

import math
from dataclasses import astuple

from metapva_engine.checks.power import Study
from metapva_engine.checks.surveys import Design
from metapva_engine.findings import Column, Table
from tests.engine.checks.plain_surveys import full_analysis, population

SURVEYS = 200
# Sites in all, the shared and the own yearly variance, the counting error's SD, and the design.
CASES = (
    (1, 0.0, 0.0, 0.1, Design(1, 10)),
    (1, 0.02, 0.0, 0.2, Design(1, 20)),
    (6, 0.01, 0.01, 0.25, Design(6, 12)),
    (12, 0.1, 0.02, 0.4, Design(12, 20)),
    (12, 0.02, 0.02, 0.3, Design(5, 20)),
    (12, 0.02, 0.01, 0.3, Design(12, 15, every=2)),
    (12, 0.01, 0.01, 0.3, Design(12, 18, every=3, rotating=True)),
)


def measure():
    mu, rows = math.log(0.7) / 9, []
    for *truth, design in CASES:
        found = Study(population(*truth), mu, False, 0.95, 1).power(design, 16)
        power, alarms = (full_analysis(*truth, design, trend, SURVEYS) for trend in (mu, 0))
        rows.append((f"{truth} {astuple(design)}", found.power, power, found.false_alarms, alarms))
    titles = "Power", "In full", "False alarms", "In full"
    columns = (Column("Simulated case"), *(Column(title, "{:.1%}".format) for title in titles))
    return Table(f"A decline of 30% in 10 years; {SURVEYS} surveys in full", columns, tuple(rows))
