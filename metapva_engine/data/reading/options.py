"""How a file is read, and the record of that which a project keeps."""

from dataclasses import dataclass

from metapva_engine.notices import Notice


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """Choices that override the guess. Columns are named by their headers."""

    year: str | None = None
    site: tuple[str, ...] = ()
    count: str | None = None


@dataclass(frozen=True, kw_only=True)
class Source:
    """Where a project's counts came from."""

    path: str = ""
    options: ImportOptions = ImportOptions()
    notices: tuple[Notice, ...] = ()
