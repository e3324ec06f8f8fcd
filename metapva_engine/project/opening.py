"""A project from any file that a user may open, and the same project with its counts read again."""

from dataclasses import fields, replace
from pathlib import Path

from metapva_engine import phrases
from metapva_engine.data.choice import best_counted_unit
from metapva_engine.data.counts import CountTable, SiteInfo
from metapva_engine.importing import Imported, read_counts
from metapva_engine.importing.reader import fingerprint
from metapva_engine.importing.site_details import with_details
from metapva_engine.importing.site_table import attempt_join
from metapva_engine.model.ramas.reader import is_ramas_file
from metapva_engine.model.tables import read_patches
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import NEW_PROJECT, About, Project
from metapva_engine.project.ramas_project import ramas_project
from metapva_engine.project.storage import SUFFIX, load_project

PASTED_TITLE = "Pasted counts"


def is_project_file(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def open_file(path: Path) -> Project:
    """A saved project, or a new one from a table of counts."""
    return load_project(path) if is_project_file(path) else new_project(read_counts(path))


def new_project(imported: Imported) -> Project:
    about = About(title=Path(imported.source.path).stem or PASTED_TITLE)
    series = replace(NEW_PROJECT.series, indices=imported.indices, excluded=imported.source.wholes)
    series = replace(series, unit_name=best_counted_unit(imported.table))
    if imported.is_sample:
        series = replace(series, measure="index")
    return NEW_PROJECT.updated((about, imported.source, imported.table, series))


def has_hand_edits(project: Project) -> bool:
    """Whether the counts hold work that reading a file would replace."""
    return project.counts is not None and fingerprint(project.counts) != project.source.fingerprint


def with_site_information(imported: Imported, earlier: CountTable) -> Imported:
    """Counts that were read again, with the earlier site information and the site table joined."""
    known = dict(zip(earlier.sites, earlier.site_info, strict=True))
    table, source = imported.table, imported.source
    # A group in the new file replaces the old one; what the file lacks is carried over.
    pairs = zip(table.sites, table.site_info, strict=True)
    info = tuple(_overlaid(known.get(site, SiteInfo()), new) for site, new in pairs)
    imported = replace(imported, table=with_details(table, info))
    if source.site_table is None:
        return imported
    joined = attempt_join(imported, source.site_table)
    if joined.imported:
        return joined.imported
    text = f"The site table was not read again, so sites keep what they had. {joined.problem}"
    return replace(imported, source=replace(source, notices=(Notice(text), *source.notices)))


def describe_reload(project: Project, table: CountTable) -> Notice:
    """What changes when the project's counts give way to these."""
    before = project.require_counts()
    if fingerprint(before) == fingerprint(table):
        return Notice(f"The counts are unchanged: {table.describe()}.", "note")
    parts = [f"Now {table.describe()}; before, {before.describe()}."]
    gone = sorted(set(before.sites) - set(table.sites))
    for kind, sites in (("New", sorted(set(table.sites) - set(before.sites))), ("Gone", gone)):
        parts += [f"{kind}: {phrases.listing(sites, 4)}."] if sites else []
    years = project.series.years
    stops_short = years is not None and years[1] < table.last_year > before.last_year
    if years and stops_short:
        parts.append(f"The years chosen for analysis still end in {years[1]}.")
    return Notice(" ".join(parts), "warning" if gone or stops_short else "note")


def _overlaid(old: SiteInfo, new: SiteInfo) -> SiteInfo:
    values = {field.name: getattr(new, field.name) for field in fields(new)}
    return replace(old, **{name: v for name, v in values.items() if v not in (None, "", ())})


def open_model(path: Path) -> tuple[Project, tuple[Notice, ...]]:
    """A project that is sure to have a model, from a project, a RAMAS file or a patch table."""
    if is_ramas_file(path):
        return ramas_project(path)
    if not is_project_file(path):
        built = read_patches(path)
        return Project(model=built.model), built.notices
    project = load_project(path)
    if project.model is None:
        raise InputError(f"“{path.name}” has no model. Draw one on the Model page, and save it.")
    return project, ()
