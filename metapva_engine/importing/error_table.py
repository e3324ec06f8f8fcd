"""Errors in a table of their own, shaped like the counts, as JARA keeps them."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.counts import CountTable
from metapva_engine.importing.errors import from_cv, usable
from metapva_engine.importing.options import ImportOptions
from metapva_engine.notices import InputError, Notice

ENDING = "_se"
# A typical error beyond this on the log scale would say that the counts are known to nothing.
LARGEST_USUAL_LOG_ERROR = 1.5
SMALLEST_USUAL_CV = 1e-3


def error_file(counts_path: str, options: ImportOptions) -> Path | None:
    """The chosen file, or else the one that lies beside the counts. An empty name means none."""
    if options.errors is not None:
        return Path(options.errors) if options.errors else None
    path = Path(counts_path)
    beside = (path.parent / f"{path.stem}{end}{path.suffix}" for end in (ENDING, ENDING.upper()))
    return next(filter(Path.is_file, beside), None) if counts_path else None


def doubt_about_name(path: Path) -> list[Notice]:
    counts = path.parent / f"{path.stem[: -len(ENDING)]}{path.suffix}"
    if not (path.stem.lower().endswith(ENDING) and counts.is_file()):
        return []
    return [Notice(f"“{path.name}” seems to hold the errors of “{counts.name}”. Open that file.")]


def shaped_like_counts(options: ImportOptions) -> ImportOptions:
    """The choices for reading the errors, which are not to be judged as counts would be."""
    return replace(
        options, errors="", logged=False, indices=False, keep_totals=True, absent="blank"
    )


def with_errors(
    table: CountTable, errors: CountTable, path: Path, options: ImportOptions, notices: list[Notice]
) -> tuple[CountTable, bool]:
    """The counts with these errors, and whether they were on the log scale."""
    if len(errors.sites) == len(table.sites) == 1:
        errors = replace(errors, sites=table.sites)
    rows = {site: row for row, site in enumerate(errors.sites)}
    _, ours, theirs = np.intersect1d(table.years, errors.years, return_indices=True)
    stated = np.full(table.counts.shape, np.nan)
    for row, site in enumerate(table.sites):
        if site in rows:
            stated[row, ours] = errors.counts[rows[site], theirs]
    # JARA's tables have a placeholder wherever the count is blank.
    stated[np.isnan(table.counts)] = np.nan
    if np.isnan(stated).all():
        raise InputError(
            f"“{path.name}” has no error for any count. It needs the same sites and years as the "
            f"counts, such as “{table.sites[0]}”."
        )
    with np.errstate(all="ignore"):
        cv = stated / table.counts
        is_logged = options.log_errors
        if is_logged is None:
            as_jara = path.stem.lower().endswith(ENDING) or np.nanmax(cv) < SMALLEST_USUAL_CV
            is_logged = bool(as_jara and np.nanmedian(stated) < LARGEST_USUAL_LOG_ERROR)
        layer = usable(stated if is_logged else from_cv(cv))
    scale = "on the log scale" if is_logged else "in the units of the counts"
    notices.append(Notice(f"Read the standard errors in “{path.name}”, {scale}.", "note"))
    if lacking := [f"“{site}”" for site in table.sites if site not in rows]:
        notices.append(Notice(f"“{path.name}” has no errors for {phrases.listing(lacking, 4)}."))
    return table.with_layers({"log_error": layer}), is_logged
