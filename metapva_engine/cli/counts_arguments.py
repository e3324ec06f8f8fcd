"""The arguments of every command that takes a file of counts."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import get_args

from metapva_engine.importing import ImportOptions, Question, read_counts
from metapva_engine.importing.options import (
    SEPARATORS,
    DecimalMark,
    DuplicateRule,
    LayoutName,
    all_roles,
)
from metapva_engine.notices import InputError
from metapva_engine.project.opening import new_project
from metapva_engine.project.project import Project


def add_counts_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("counts", metavar="COUNTS", type=Path, help="a table of yearly counts")
    add = parser.add_argument_group(
        "reading the counts", "Each overrides the guess. A COLUMN is a header, letter or number."
    ).add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--year", metavar="COLUMN", help="the column of years")
    add("--site", metavar="COLUMN", action="append", help="repeat to join columns")
    add("--count", metavar="COLUMN", action="append", help="repeat for a column at each site")
    add("--where", metavar="COLUMN=VALUE", action="append", type=_pair, help="keep these rows")
    add("--missing", metavar="CODE", action="append", help="means not counted; repeat for more")
    add("--logged", action="store_const", const=True, help="the values are natural logs")
    add("--not-logged", action="store_const", const=False, dest="logged", help="they are not")
    short = partial(add, action="store_const", dest="two_digit_years")
    short("--two-digit-years", const=True, help="12 is the year 2012")
    short("--numbered-years", const=False, help="12 is the twelfth year")
    add("--only", metavar="SITE", action="append", help="use this site; repeat for more")
    add("--years", metavar="FIRST:LAST", type=_year_range, help="use these years")
    add("--layout", choices=get_args(LayoutName), help="how the table is arranged")
    add("--header", metavar="ROW[:ROW]", type=_header_rows, help="the header's rows; 0 for none")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1250")
    add("--separator", choices=SEPARATORS, help="what lies between cells")
    add("--decimal", choices=get_args(DecimalMark), help="settles numbers such as 1.234")
    add("--duplicates", choices=get_args(DuplicateRule), help="for a site and year counted twice")
    roles = f"what a column holds: {', '.join(all_roles())}"
    add("--role", metavar="COLUMN=ROLE", action="append", type=_role, dest="roles", help=roles)
    add("--keep-totals", action="store_true", help="keep sites that look like totals")
    add("--keep-nines", action="store_true", help="999 and the like are real counts")
    add("--skip-unplaced", action="store_true", help="leave out rows with no year or no site")


def read_project(arguments: Namespace) -> Project:
    """A new project that holds only the sites and years asked for."""
    project = _read_whole(arguments)
    table = project.require_counts().select(sites=arguments.only, years=arguments.years)
    return project.updated((table, replace(project.series, years=arguments.years)))


def read_with_choices(arguments: Namespace) -> Project:
    """As in the window, the other sites and years stay, since their ages may be needed."""
    project = _read_whole(arguments)
    table = project.require_counts()
    chosen = table.select(sites=arguments.only, years=arguments.years).sites
    ordered = table.select(sites=(*chosen, *table.sites))
    options = replace(project.series, years=arguments.years, excluded=ordered.sites[len(chosen) :])
    return project.updated((ordered, options))


def _read_whole(arguments: Namespace) -> Project:
    given = {field.name: getattr(arguments, field.name) for field in fields(ImportOptions)}
    options = ImportOptions(**{name: value for name, value in given.items() if value is not None})
    try:
        return new_project(read_counts(arguments.counts, options))
    except Question as question:
        raise InputError(f"{question} Settle it with {question.flag}.") from question


def _year_range(text: str) -> tuple[int, int]:
    try:
        first, last = map(int, text.split(":"))
    except ValueError:
        raise ArgumentTypeError(f"write two years such as 1962:1999, not “{text}”") from None
    if first > last:
        raise ArgumentTypeError(f"put the earlier year first: {last}:{first}")
    return first, last


def _header_rows(text: str) -> tuple[int, int]:
    first, _, last = text.partition(":")
    if not (first + last).isdecimal() or not first:
        raise ArgumentTypeError(f"write a row such as 3, or rows such as 2:3, not “{text}”")
    return int(first), int(last or first)


def _pair(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"write a column, = and a value, not “{text}”")
    return column, value


def _role(text: str) -> tuple[str, str]:
    column, _, role = text.rpartition("=")
    if not column or role not in all_roles():
        raise ArgumentTypeError(
            f"write a column, = and one of {', '.join(all_roles())}, not “{text}”"
        )
    return column, role
