"""The arguments of every command that takes a file of counts."""

import shlex
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import get_args

from metapva_engine import phrases
from metapva_engine.data.choice import units_of
from metapva_engine.data.counts import CountTable
from metapva_engine.importing import Imported, ImportOptions
from metapva_engine.importing.options import (
    SEPARATORS,
    AbsentRule,
    ColumnKind,
    DecimalMark,
    DuplicateRule,
    LayoutName,
    PlusMinus,
    SuffixRule,
    all_roles,
)
from metapva_engine.importing.site_details import with_details
from metapva_engine.importing.unattended import read_unattended
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.opening import new_project
from metapva_engine.project.project import Project


def add_counts_arguments(parser: ArgumentParser, *, optional: bool = False) -> None:
    what, nargs = "a table of yearly counts", "?" if optional else None
    parser.add_argument("counts", metavar="COUNTS", type=Path, nargs=nargs, help=what)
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
    add("--suffixes", choices=get_args(SuffixRule), help="what the k of 43k and the m of 2m are")
    _add_meanings(parser)


def _add_meanings(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("what the counts mean").add_argument

    def either(name: str, yes: tuple[str, str], no: tuple[str, str]) -> None:
        for value, (flag, meaning) in ((True, yes), (False, no)):
            add(flag, action="store_const", const=value, dest=name, help=meaning)

    add("--error", metavar="COLUMN", help="the standard error of each count")
    add("--errors", metavar="FILE", help="the same, from a table shaped like the counts")
    either(
        "log_errors",
        ("--log-errors", "the errors are on the log scale"),
        ("--plain-errors", "they are in the units of the counts"),
    )
    add("--plus-minus", choices=get_args(PlusMinus), help="what follows ±: an SE or a 95%% limit")
    add("--effort", metavar="COLUMN", help="counts are in proportion to it")
    add("--absent", choices=get_args(AbsentRule), help="a missing row, where there was a survey")
    add("--season-start", metavar="MONTH", type=int, help="the month (1-12) when a season begins")
    add("--columns-are", choices=get_args(ColumnKind), help="what several columns of counts are")
    either(
        "overlap",
        ("--overlap", "a site that seems to hold the others does"),
        ("--no-overlap", "it is a separate site"),
    )
    tip = "the sites are places, and not measures of one population"
    add("--not-indices", action="store_const", const=False, dest="indices", help=tip)


def read_project(arguments: Namespace, *, several_units: bool = False) -> Project:
    """A new project that holds only the sites and years asked for."""
    imported = _read(arguments, assume=False)
    table = imported.table.select(sites=arguments.only, years=arguments.years)
    if not several_units and not imported.by:
        # A fit adds no sites together, and has always taken a column for each species.
        table = with_details(table, (replace(each, unit="") for each in table.site_info))
    elif not several_units:
        _require_one_unit(table, imported)
    elif len(units_of(table)) > 1:
        notices = (*imported.source.notices, Notice(_about_units(table, imported), "note"))
        imported = replace(imported, source=replace(imported.source, notices=notices))
    project = new_project(imported)
    excluded = () if arguments.only else imported.source.wholes
    options = replace(project.series, years=arguments.years, excluded=excluded, unit_name=None)
    return project.updated((table, options))


def read_with_choices(arguments: Namespace, *, every_unit: bool = False) -> Project:
    """As in the window, the other sites and years stay, since their ages may be needed.

    For a command that answers for `every_unit`, a question takes its likely answer.
    """
    imported = _read(arguments, assume=every_unit)
    chosen = imported.table.select(sites=arguments.only, years=arguments.years)
    if not every_unit:
        _require_one_unit(chosen, imported)
    ordered = imported.table.select(sites=(*chosen.sites, *imported.table.sites))
    excluded = ordered.sites[len(chosen.sites) :] if arguments.only else imported.source.wholes
    project = new_project(imported)
    options = replace(project.series, years=arguments.years, excluded=excluded, unit_name=None)
    return project.updated((ordered, options))


def _read(arguments: Namespace, *, assume: bool) -> Imported:
    given = {field.name: getattr(arguments, field.name, None) for field in fields(ImportOptions)}
    named = ((arguments.error, "error"), (arguments.effort, "effort"))
    given["roles"] = [*(arguments.roles or ()), *(pair for pair in named if pair[0])]
    options = ImportOptions(**{name: value for name, value in given.items() if value is not None})
    return read_unattended(arguments.counts, options, assume=assume)


def _require_one_unit(table: CountTable, imported: Imported) -> None:
    if len(units_of(table)) > 1:
        raise InputError(_about_units(table, imported))


def _about_units(table: CountTable, imported: Imported) -> str:
    units = units_of(table)
    columns = phrases.listing([f"“{name}”" for name in imported.by]) or "the columns of counts"
    values = units[0].split(" / ", len(imported.by) - 1)
    flags = [
        f"--where {shlex.quote(f'{c}={v}')}" for c, v in zip(imported.by, values, strict=False)
    ]
    return (
        f"The counts fall into {len(units):,} units by {columns}, which are never added together: "
        f"{phrases.listing([f'“{unit}”' for unit in units], 4)}. Choose one, as with "
        f"{' '.join(flags) or '--count COLUMN'}, or use the command assess for them all."
    )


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
