"""The sites that the user has chosen."""

from collections import Counter
from dataclasses import replace

from metapva_engine import phrases
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.notices import InputError, Remedy


def groups_of(table: CountTable) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.group for each in table.info if each.group))


def units_of(table: CountTable) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.unit for each in table.info if each.unit))


def unit_counts(table: CountTable, unit: str | None) -> CountTable:
    """The sites of one unit, or of the first if there is none of that name."""
    if len(units := units_of(table)) < 2:
        return table
    chosen = unit if unit in units else units[0]
    pairs = zip(table.sites, table.info, strict=True)
    return table.select(sites=[site for site, info in pairs if info.unit == chosen])


def best_counted_unit(table: CountTable) -> str | None:
    """The one with animals in the most cells, which is the likeliest to have an answer."""
    cells: Counter[str] = Counter()
    for info, held in zip(table.site_info, (table.counts > 0).sum(axis=1).tolist(), strict=True):
        cells[info.unit] += held
    return max(units, key=cells.__getitem__) if len(units := units_of(table)) > 1 else None


def with_unit(table: CountTable, options: SeriesOptions) -> SeriesOptions:
    """With the name of the unit that is in fact analysed, if it needs one."""
    units = units_of(table)
    if options.unit_name in units:
        return options
    return replace(options, unit_name=units[0] if len(units) > 1 else None)


def sites_in_group(table: CountTable, group: str | None) -> tuple[str, ...]:
    """None stands for every group."""
    if group is None:
        return table.sites
    pairs = zip(table.sites, table.site_info, strict=True)
    return tuple(site for site, info in pairs if info.group == group)


def chosen_counts(table: CountTable, options: SeriesOptions) -> CountTable:
    """The chosen sites, in all years, as counted."""
    if options.site is not None:
        if options.site not in table.sites:
            raise InputError(
                f"There is no site named “{options.site}” in these counts.",
                Remedy("Use the total", replace(options, site=None)),
            )
        return table.select(sites=[options.site])
    table = unit_counts(table, options.unit_name)
    members = sites_in_group(table, options.group)
    if not members:
        groups = phrases.listing(groups_of(table))
        advice = f"Choose among {groups}." if groups else "These sites have no groups."
        raise InputError(
            f"There is no group named “{options.group}”. {advice}",
            Remedy("Use the total", replace(options, group=None)),
        )
    excluded = set(options.excluded)
    sites = [site for site in members if site not in excluded]
    if not sites:
        raise InputError(
            "No site is chosen.", Remedy("Choose all sites", replace(options, excluded=()))
        )
    return table.select(sites=sites)


def name_in_unit(site: str, unit: str | None) -> str:
    """A site's name starts with its unit's, which sets it apart from that site in other units."""
    return site.removeprefix(f"{unit} / ") if unit else site


def describe_units(table: CountTable) -> str:
    if len(names := units_of(table)) < 2:
        return table.describe()
    places = {name_in_unit(s, info.unit) for s, info in zip(table.sites, table.info, strict=True)}
    sites = phrases.counted(len(places - set(names)) or 1, "site")
    return f"{len(names):,} units at {sites}, {table.describe().partition(', ')[2]}"
