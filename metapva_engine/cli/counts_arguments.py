"""The arguments of every command that takes a file of counts."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path

from metapva_engine.data.reading import ImportOptions, read_counts
from metapva_engine.project.opening import new_project
from metapva_engine.project.project import Project


def add_counts_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("counts", metavar="COUNTS", type=Path, help="a table of yearly counts")
    add = parser.add_argument_group("reading the counts (each overrides the guess)").add_argument
    add("--year", metavar="COLUMN", help="the column of years")
    add("--site", metavar="COLUMN", action="append", default=[], help="repeat to join columns")
    add("--count", metavar="COLUMN", help="the column of counts")
    add("--only", metavar="SITE", action="append", help="use this site; repeat for more")
    add("--years", metavar="FIRST:LAST", type=_year_range, help="use these years")


def read_project(arguments: Namespace) -> Project:
    """A new project that holds only the sites and years asked for."""
    options = ImportOptions(year=arguments.year, site=tuple(arguments.site), count=arguments.count)
    project = new_project(read_counts(arguments.counts, options))
    table = project.require_counts().select(sites=arguments.only, years=arguments.years)
    return project.updated((table, replace(project.series, years=arguments.years)))


def _year_range(text: str) -> tuple[int, int]:
    try:
        first, last = map(int, text.split(":"))
    except ValueError:
        raise ArgumentTypeError(f"write two years such as 1962:1999, not “{text}”") from None
    if first > last:
        raise ArgumentTypeError(f"put the earlier year first: {last}:{first}")
    return first, last
