"""The planner's power beside that of the all-sites model, fitted to one survey at a time."""

import math

from metapva_engine.analyses.actions.monitoring_basis import monitoring_basis
from metapva_engine.analyses.actions.monitoring_text import effort_name
from metapva_engine.checks.power import Study
from metapva_engine.checks.surveys import Design
from metapva_engine.findings import Column, Table
from metapva_engine.project.opening import open_file
from tests.engine.checks.plain_surveys import full_analysis, population
from tests.reference import field_file

SURVEYS = 200


def cases():
    yield "Error alone", population(1, 0, 0, 0.1), Design(1, 10)
    yield "One walk", population(1, 0.02, 0, 0.2), Design(1, 20)
    yield "6 walks", population(6, 0.01, 0.01, 0.25), Design(6, 12)
    yield "12 walks", population(12, 0.02, 0.02, 0.3), Design(5, 18)
    yield "12 walks", population(12, 0.02, 0.01, 0.3), Design(12, 15, every=2)
    yield "12 walks", population(12, 0.01, 0.01, 0.3), Design(12, 18, every=3, rotating=True)
    snake = monitoring_basis(open_file(field_file("snake_spsu_chinook.csv"))).population
    yield "Snake River", snake, Design(27, 18)
    yield "Snake River", snake, Design(11, 19, every=2)


def measure():
    mu, rows = math.log(0.7) / 9, []
    for name, truth, design in cases():
        found = Study(truth, mu, False, 0.95, 1).power(design, 16)
        power, alarms = (full_analysis(truth, design, trend, SURVEYS) for trend in (mu, 0))
        case = f"{name}: {design.sites} counted {effort_name(design)} for {design.years} years"
        rows.append((case, found.power, power, found.false_alarms, alarms))
    titles = "Power", "In full", "False alarms", "In full"
    columns = (Column("Simulated case"), *(Column(title, "{:.1%}".format) for title in titles))
    return Table(f"A decline of 30% in 10 years; {SURVEYS} surveys in full", columns, tuple(rows))
