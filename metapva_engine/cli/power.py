"""`metapva-cli power`."""

import time
from argparse import ArgumentParser, Namespace

from metapva_engine import phrases
from metapva_engine.api.decisions import survey_power
from metapva_engine.cli.command import Answer, Command
from metapva_engine.cli.counts_arguments import add_counts_arguments, read_with_choices
from metapva_engine.findings import Column, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.opening import is_project_file, open_file
from metapva_engine.project.project import Project

FLAGS = (
    *("decline", "over", "sites", "every", "rotating", "repeats", "long_term"),
    *("sigma2", "error_sd", "correlation", "level", "seed"),
)


def add_arguments(parser: ArgumentParser) -> None:
    add_counts_arguments(parser, optional=True)
    add = parser.add_argument
    add("--decline", type=float, metavar="SHARE", help="from first year to last; default 0.3")
    add("--over", type=int, metavar="YEARS", help="that many yearly counts; default 10")
    add("--sites", type=int, metavar="N", help="count the N largest; default all, or 1")
    add("--every", type=int, metavar="N", help="count each site one year in N; default 1")
    add("--rotating", action="store_true", help="in N panels, one of them each year")
    add("--repeats", type=int, metavar="N", help="counts at a site in a year; default 1")
    add("--long-term", action="store_true", help="detect the trend μ, not these years' change")
    add("--sigma2", type=float, help="variance of a site's yearly log growth")
    add("--error-sd", type=float, metavar="SD", help="of a log count")
    add("--correlation", type=float, metavar="R", help="between sites, with --sigma2; default 1")
    add("--level", type=float, help="of the interval that must lie below zero; default 0.95")
    add("--seed", type=int, help="fixes the random numbers; default 1")


def run(arguments: Namespace) -> Answer:
    project, notices = _project(arguments)
    started = time.perf_counter()
    given = {flag: value for flag in FLAGS if (value := getattr(arguments, flag)) is not None}
    found = survey_power(project, **given)
    values = {
        "power": found.power,
        "false_alarms": found.false_alarms,
        "surveys": found.surveys,
        "sites": found.sites,
        "years_needed": found.years_needed,
        "change": "long-term" if arguments.long_term else "these-years",
        "seconds": time.perf_counter() - started,
    }
    rows = (
        ("Chance of detecting it", phrases.probability(found.power)),
        ("False alarms, with no decline", phrases.probability(found.false_alarms)),
        ("Years for an 80% chance, if it goes on", found.years_needed or "out of reach"),
    )
    table = Table(found.question, (Column("Quantity"), Column("Value")), rows)
    return Answer(values, (table,), (*notices, *found.notices))


def _project(arguments: Namespace) -> tuple[Project | None, tuple[Notice, ...]]:
    if arguments.counts is None:
        if None in (arguments.sigma2, arguments.error_sd):
            raise InputError("Give a table of counts, or else both --sigma2 and --error-sd.")
        return None, ()
    if is_project_file(arguments.counts):
        return open_file(arguments.counts), ()
    project = read_with_choices(arguments)
    return project, project.source.notices


COMMAND = Command("power", "Find the chance that counts will detect a decline.", add_arguments, run)
