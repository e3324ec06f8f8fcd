"""What a command is, and how its answer is printed."""

import io
import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from metapva_engine.findings import Table
from metapva_engine.notices import Notice


@dataclass(frozen=True)
class Answer:
    """`values` is printed with --json and `tables` without. Scripts rely on the keys."""

    values: Mapping[str, object]
    tables: tuple[Table, ...]
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Command:
    name: str
    purpose: str
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], Answer]


def print_answer(answer: Answer, *, as_json: bool) -> None:
    print_notices(answer.notices)
    if as_json:
        print(json.dumps(answer.values, allow_nan=False))
    else:
        print("\n\n".join(table.as_text() for table in answer.tables))


def print_notices(notices: Iterable[Notice]) -> None:
    for notice in notices:
        lines = [f"{notice.severity.capitalize()}: {notice.text}", *notice.details]
        print("\n  ".join(lines), file=sys.stderr)


def print_any_character() -> None:
    """Write UTF-8, since a redirected Windows console or an ASCII locale has no λ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
