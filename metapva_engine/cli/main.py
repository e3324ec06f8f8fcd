"""The table of commands, and the entry point."""

import multiprocessing
import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence

from threadpoolctl import threadpool_limits

from metapva_engine.cli import (
    assess,
    budget,
    estimate,
    fit,
    matrix,
    patches,
    power,
    read,
    risk,
    sensitivity,
    simulate,
)
from metapva_engine.cli.command import print_answer, print_any_character
from metapva_engine.notices import InputError
from metapva_engine.version import __version__

COMMANDS = (
    assess.COMMAND,
    read.COMMAND,
    estimate.COMMAND,
    risk.COMMAND,
    *fit.COMMANDS,
    simulate.COMMAND,
    sensitivity.COMMAND,
    budget.COMMAND,
    power.COMMAND,
    patches.COMMAND,
    matrix.COMMAND,
)
BAD_INPUT = 2


def build_parser() -> ArgumentParser:
    # Abbreviations are off, or a new flag could break a script that shortened an old one.
    parser = ArgumentParser(
        prog="metapva-cli", description="Metapopulation viability analysis.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        own = commands.add_parser(
            command.name, help=command.purpose, description=command.purpose, allow_abbrev=False
        )
        command.add_arguments(own)
        own.add_argument("--json", action="store_true", help="print JSON instead of a table")
        own.set_defaults(run=command.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    print_any_character()
    arguments = build_parser().parse_args(argv)
    try:
        # The matrices are small, and BLAS threads only slow them.
        with threadpool_limits(1):
            answer = arguments.run(arguments)
        print_answer(answer, as_json=arguments.json)
        sys.stdout.flush()
    except InputError as error:
        print(f"metapva-cli: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants; keep Python's last flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
