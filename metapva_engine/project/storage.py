"""The `.metapva` file: readable JSON with a format version."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from metapva_engine.files import read_file, write_file
from metapva_engine.notices import InputError
from metapva_engine.project.codec import decode, encode
from metapva_engine.project.migrations import FORMAT_VERSION, migrated
from metapva_engine.project.project import Project
from metapva_engine.version import __version__

SUFFIX = ".metapva"
FORMAT_NAME = "metapva"
MOST_MEGABYTES = 500
PARSED_AT_ONCE = 2**21


def save_project(project: Project, path: str | Path) -> None:
    """Write the whole project to a file, which is replaced only once that has succeeded."""
    content = {
        "format": FORMAT_NAME,
        "format_version": FORMAT_VERSION,
        "saved_by": __version__,
        "project": encode(project, arrays=False),
    }
    # A path can hold bytes that are not text; JSON's own escapes carry them.
    pieces = [piece.encode(errors="backslashreplace") for piece in _layout(content)]
    write_file(Path(path), b"".join([*pieces, b"\n"]))


def load_project(path: str | Path) -> Project:
    """Open a project saved by this release or any earlier one."""
    path = Path(path)
    content = read_file(path, most_megabytes=MOST_MEGABYTES)
    try:
        envelope = _parse(content)
    except json.JSONDecodeError as error:
        raise _damaged(
            path, f"its text breaks off or is garbled at line {error.lineno}."
        ) from error
    except (ValueError, RecursionError) as error:
        raise _damaged(path, "it is not a MetaPVA project.") from error
    if not isinstance(envelope, dict) or envelope.get("format") != FORMAT_NAME:
        raise _damaged(path, "it is not a MetaPVA project.")
    version = envelope.get("format_version")
    if type(version) is not int or version < 1:
        raise _damaged(path, "it has no valid format version.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"“{path.name}” was saved by a newer MetaPVA (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Update MetaPVA to open it. The file has not been changed."
        )
    try:
        return decode(Project, migrated(envelope.get("project"), version), "project")
    except InputError as error:
        raise _damaged(path, str(error)) from error
    except RecursionError as error:
        raise _damaged(path, "its lists are nested too deeply.") from error


def _parse(content: bytes) -> object:
    if len(content) < PARSED_AT_ONCE:
        return json.loads(content)
    # The parser holds the interpreter throughout, unless it has Python functions to call.
    return json.loads(
        content, parse_float=lambda text: float(text), parse_int=lambda text: int(text)
    )


def _damaged(path: Path, reason: str) -> InputError:
    return InputError(
        f"“{path.name}” cannot be opened: {reason} The file has not been changed. Open a backup "
        "copy, or the MetaPVA that saved it."
    )


def _layout(value: object, indent: str = "") -> Iterator[str]:
    """Indented JSON, except that a list of plain values, such as a site's counts, is one line.

    It comes in pieces, since making the text of a large matrix at once would hold up the window.
    """
    if isinstance(value, np.ndarray):
        value = list(value) if value.ndim > 1 else encode(value)
    if isinstance(value, dict) and value:
        brackets, items = "{}", [(f"{json.dumps(key)}: ", item) for key, item in value.items()]
    elif isinstance(value, list) and value and isinstance(value[0], dict | list | np.ndarray):
        brackets, items = "[]", [("", item) for item in value]
    else:
        yield json.dumps(value, ensure_ascii=False, allow_nan=False)
        return
    for index, (name, item) in enumerate(items):
        yield f"{',' if index else brackets[0]}\n{indent}  {name}"
        yield from _layout(item, indent + "  ")
    yield f"\n{indent}{brackets[1]}"
