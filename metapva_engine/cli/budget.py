"""`metapva-cli budget`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from metapva_engine.api.decisions import fund_projects, open_places
from metapva_engine.cli.command import Answer, Command
from metapva_engine.cli.model_arguments import add_model_arguments, read_model_project
from metapva_engine.findings import Column, Table
from metapva_engine.notices import InputError

KEYS = (
    "chosen",
    "spent",
    "left_over",
    "mu_gain",
    "mu_gain_error",
    "risk_before",
    "risk_after",
    "proven_best",
    "left_out",
)


def add_arguments(parser: ArgumentParser) -> None:
    add_model_arguments(parser)
    add = parser.add_argument
    columns = "columns name, patch, price and gain (in percent); also low, high, fixed and rate"
    add("--projects", type=Path, metavar="FILE", help=columns)
    add("--budget", metavar="SUM", help="such as 500000, 500k or '$1.2M'")
    add("--horizon", type=int, metavar="YEARS", help="of the risk; default the project's, or 50")
    add("--decline", type=float, metavar="SHARE", help="of the risk; default the project's, or 0.9")


def run(arguments: Namespace) -> Answer:
    project, notices = open_places(arguments.model)
    if project.model or (arguments.correlation, arguments.dispersal_matrix) != (None, None):
        project, notices = read_model_project(arguments)
    if arguments.budget is None and project.actions.funding.budget is None:
        raise InputError("Say how much there is to spend, with --budget.")
    if arguments.projects is None and not project.actions.funding.projects:
        raise InputError("Give a list of projects, with --projects.")
    if arguments.horizon is not None:
        project = project.updated(replace(project.risk, horizon=arguments.horizon))
    if arguments.decline is not None:
        project = project.updated(replace(project.risk, kind="decline", decline=arguments.decline))
    found = fund_projects(project, arguments.projects, budget=arguments.budget, seed=arguments.seed)
    summary, columns = found.summary, (Column("Quantity"), Column("Value"), Column(""))
    rows = tuple((each.label, each.value, each.uncertainty) for each in summary.figures)
    values = {key: getattr(found, key) for key in KEYS}
    tables = Table(summary.sentence, columns, rows), found.table
    return Answer(values, tables, (*notices, *summary.notices))


COMMAND = Command("budget", "Choose the projects that a budget should fund.", add_arguments, run)
