"""The `.metapva` file: readable JSON with a format version."""

import json
from pathlib import Path

from metapva_engine.files import read_file, write_file
from metapva_engine.notices import InputError
from metapva_engine.project.codec import decode, encode
from metapva_engine.project.project import Project
from metapva_engine.version import __version__

SUFFIX = ".metapva"
FORMAT_NAME = "metapva"
FORMAT_VERSION = 1
MOST_MEGABYTES = 500


def save_project(project: Project, path: str | Path) -> None:
    content = {
        "format": FORMAT_NAME,
        "format_version": FORMAT_VERSION,
        "saved_by": __version__,
        "project": encode(project),
    }
    # A path can hold bytes that are not text; JSON's own escapes carry them.
    write_file(Path(path), (_layout(content) + "\n").encode(errors="backslashreplace"))


def load_project(path: str | Path) -> Project:
    path = Path(path)
    content = read_file(path, most_megabytes=MOST_MEGABYTES)
    try:
        envelope = json.loads(content)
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
        return decode(Project, envelope.get("project"), "project")
    except InputError as error:
        raise _damaged(path, str(error)) from error
    except RecursionError as error:
        raise _damaged(path, "its lists are nested too deeply.") from error


def _damaged(path: Path, reason: str) -> InputError:
    return InputError(
        f"“{path.name}” cannot be opened: {reason} The file has not been changed. Open a backup "
        "copy, or the MetaPVA that saved it."
    )


def _layout(value: object, indent: str = "") -> str:
    """Indented JSON, except that a list of plain values, such as a site's counts, is one line."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
