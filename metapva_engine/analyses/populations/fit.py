"""The project's fit of several populations, which the Estimate, Risk and Model pages share."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.data.counts import CountTable, cell_list
from metapva_engine.data.series import Series, SeriesOptions
from metapva_engine.data.totals import prepared_counts, site_mu_corrections
from metapva_engine.data.zeros import logs, replace_zeros_remedy
from metapva_engine.estimation.state_space.draws import FitDraws, draw_parameters
from metapva_engine.estimation.state_space.fit import (
    DEGENERATE,
    MOST_SITES,
    Fit,
    fit_model,
    search_of,
    simpler_remedies,
)
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.panel import panel_of
from metapva_engine.estimation.state_space.search import Search
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project

FEWEST_COUNTS = 2
SHORT_SERIES = 10
MOST_GROUPS_OFFERED = 3
# A standard error of this much in a log abundance is a factor of about 20 either way.
WILD_GUESS = 1.5


@dataclass(frozen=True, eq=False)
class Sites:
    """The counts that go into a fit. `mu_corrections` allow for hatchery fish that breed."""

    counts: CountTable
    search: Search
    mu_corrections: Floats
    notices: tuple[Notice, ...]

    def describe(self) -> str:
        span = phrases.year_span(self.counts.first_year, self.counts.last_year)
        return f"{phrases.counted(len(self.counts.sites), 'site')}, {span}"


@dataclass(frozen=True, eq=False)
class ProjectFit:
    """`growth` and `draws` include the hatchery correction; `fit` describes the counts alone."""

    data: Sites
    fit: Fit
    picked_site: str | None = None

    @property
    def sites(self) -> tuple[str, ...]:
        return self.fit.panel.sites

    @property
    def years(self) -> Integers:
        return self.fit.panel.years

    @property
    def growth(self) -> Floats:
        return self.fit.growth + self.data.mu_corrections

    @property
    def notices(self) -> tuple[Notice, ...]:
        of_data = (
            replace(each, remedies=tuple(map(self._keeping_site, each.remedies)))
            for each in self.data.notices
        )
        return (*self.fit.notices, *_stale_notices(self.fit), *of_data)

    def _keeping_site(self, remedy: Remedy) -> Remedy:
        """The fit passes over the choice of one site, but its remedies must not undo it."""
        if not isinstance(remedy.settings, SeriesOptions):
            return remedy
        return replace(remedy, settings=replace(remedy.settings, site=self.picked_site))

    def draws(self, count: int, rng: np.random.Generator) -> FitDraws:
        return draw_parameters(self.fit, count, rng).shifted(self.data.mu_corrections)


def project_fit(project: Project, *, even_if_degenerate: bool = False) -> ProjectFit:
    """The chosen model on the chosen sites and years. A choice of one site is passed over.

    It reads `counts`, `series` and `fit`, and remembers recent fits.
    """
    data = project_sites(project)
    fit = _fit(data, project.fit)
    if fit.degenerate and not even_if_degenerate:
        raise InputError(DEGENERATE, *simpler_remedies(project.fit))
    return ProjectFit(data, fit, project.series.site)


def fit_inputs(project: Project) -> tuple[object, ...]:
    """All that `project_fit` depends on."""
    return project.counts, project.series, project.fit


def project_sites(project: Project) -> Sites:
    table, options = project.require_counts(), replace(project.series, site=None)
    try:
        return _sites(table, options, project.fit.best_counted)
    except _TooManySitesError as error:
        best = Remedy(f"Use the {MOST_SITES} best counted", replace(project.fit, best_counted=True))
        raise InputError(str(error), *error.remedies, best) from None


def zero_notices(table: CountTable, options: SeriesOptions) -> list[Notice]:
    zero = table.counts == 0
    if not zero.any():
        return []
    opening = f"{phrases.counted(int(zero.sum()), 'count is', 'counts are')} zero."
    if value := options.zero_value:
        text = f"{opening} Zeros are replaced by {value:g}; the result depends on that value."
        remedy = Remedy("Treat zeros as missing", replace(options, zero_value=None))
    else:
        text = f"{opening} A zero has no log and is treated as missing, which understates risk."
        remedy = replace_zeros_remedy(Series(table.counts.ravel(), options=options))
    return [Notice(text, details=cell_list(table, zero), remedies=(remedy,))]


class _TooManySitesError(InputError):
    pass


@lru_cache(maxsize=8)
def _fit(data: Sites, options: FitOptions) -> Fit:
    return fit_model(data.search, options)


@lru_cache(maxsize=3)
def _sites(table: CountTable, options: SeriesOptions, best_counted: bool) -> Sites:
    prepared = prepared_counts(table, options)
    usable = np.isfinite(logs(prepared.counts, options.zero_value))
    kept, notices = _enough_counts(prepared, usable.sum(axis=1), options)
    if kept.sum() > MOST_SITES:
        if not best_counted:
            raise _too_many(prepared.select(sites=_names(prepared, kept)), options)
        kept, notices = _best_counted(prepared, usable.sum(axis=1), kept, notices)
    names, years = _names(prepared, kept), prepared.years[usable[kept].any(axis=0)]
    chosen = prepared.select(sites=names)
    notices = [*_vanished_notices(chosen), *notices, *zero_notices(chosen, options)]
    notices += _short_notices(names, usable[kept].sum(axis=1))
    notices += _hatchery_notices(table.select(sites=names, years=options.years), chosen, options)
    # The other sites stay in the table, since their ages may be the only ones.
    others = tuple(set(table.sites) - set(names))
    corrections = site_mu_corrections(table, replace(options, excluded=others))
    counts = chosen.select(years=(int(years[0]), int(years[-1])))
    search = search_of(panel_of(counts, options.zero_value))
    return Sites(counts, search, corrections, tuple(notices))


def _enough_counts(
    table: CountTable, counts: Integers, options: SeriesOptions
) -> tuple[Flags, list[Notice]]:
    kept = counts >= FEWEST_COUNTS
    what = f"{FEWEST_COUNTS} counts" + ("" if options.zero_value else " above zero")
    if not kept.any():
        raise InputError(f"No chosen site has {what}. Choose other sites or years.")
    if kept.all():
        return kept, []
    subject = phrases.counted(int((~kept).sum()), "site is", "sites are")
    text = f"{subject} left out of this fit, with fewer than {what}."
    return kept, [Notice(text, details=_names(table, ~kept))]


def _best_counted(
    table: CountTable, counts: Integers, eligible: Flags, notices: list[Notice]
) -> tuple[Flags, list[Notice]]:
    kept = np.isin(np.arange(len(counts)), np.argsort(-counts, kind="stable")[:MOST_SITES])
    others = _names(table, eligible & ~kept)
    text = (
        f"Only the {MOST_SITES} sites with the most counts are fitted, which leaves out "
        f"{len(others):,} more."
    )
    return kept, [Notice(text, details=others), *notices]


def _too_many(table: CountTable, options: SeriesOptions) -> InputError:
    sizes = Counter(each.group for each in table.info if each.group)
    groups = [group for group, size in sizes.most_common() if size <= MOST_SITES]
    remedies = [Remedy(f"Fit {group}", replace(options, group=group)) for group in groups]
    return _TooManySitesError(
        f"One fit takes up to {MOST_SITES} sites, and {len(table.sites):,} have enough counts. "
        "Fit one group of sites at a time, or choose fewer sites.",
        *remedies[:MOST_GROUPS_OFFERED],
        Remedy("Choose sites or groups", place="data"),
    )


def _stale_notices(fit: Fit) -> list[Notice]:
    """Name the sites whose unsure trends are carried far beyond their last counts."""
    years_since = fit.panel.seen[:, ::-1].argmax(axis=1)
    rows = np.flatnonzero(years_since * fit.growth_errors > WILD_GUESS)
    if fit.options.growth == "common" or not rows.size:
        return []
    subject = phrases.counted(len(rows), "site was", "sites were")
    text = f"{subject} last counted too long ago to tell today's numbers, which can inflate totals."
    last_years = fit.panel.years[-1] - years_since
    details = tuple(f"{fit.panel.sites[row]}: last counted in {last_years[row]}" for row in rows)
    remedies = (
        Remedy("Use one trend for all", replace(fit.options, growth="common")),
        Remedy("Choose sites", place="data"),
    )
    return [Notice(text, details=details, remedies=remedies)]


def _vanished_notices(table: CountTable) -> list[Notice]:
    last_counts = np.array([row[np.isfinite(row)][-1] for row in table.counts])
    if not (names := _names(table, last_counts == 0)):
        return []
    text = (
        f"The last count is zero at {phrases.listing(names, most=3)}: "
        f"{'that population' if len(names) == 1 else 'those populations'} may already be gone."
    )
    return [Notice(text, details=names if len(names) > 3 else ())]


def _short_notices(names: tuple[str, ...], counts: Integers) -> list[Notice]:
    pairs = zip(names, counts.tolist(), strict=True)
    short = tuple(f"{name}: {count} counts" for name, count in pairs if count < SHORT_SERIES)
    subject = phrases.counted(len(short), "site has", "sites have")
    text = f"{subject} fewer than {SHORT_SERIES} counts, which say little about a trend."
    return [Notice(text, details=short)] if short else []


def _hatchery_notices(
    as_counted: CountTable, prepared: CountTable, options: SeriesOptions
) -> list[Notice]:
    notices = []
    if (lost := np.isfinite(as_counted.counts) & np.isnan(prepared.counts)).any():
        subject = phrases.counted(int(lost.sum()), "count lacks", "counts lack")
        text = f"{subject} a wild fraction or catch to correct by, and so cannot be used."
        notices.append(Notice(text, "note", cell_list(prepared, lost)))
    if options.hatchery_effectiveness:
        text = "Each site's growth rate discounts the young of its hatchery fish."
        notices.append(Notice(text, "note"))
    return notices


def _names(table: CountTable, chosen: Flags) -> tuple[str, ...]:
    return tuple(table.sites[row] for row in np.flatnonzero(chosen))
