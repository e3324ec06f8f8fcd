"""Changes in the true total over the Red List's windows, past and to come."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.history import Change
from metapva_engine.analyses.risk.basis import risk_basis
from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.choice import chosen_counts
from metapva_engine.data.series import Series
from metapva_engine.estimation.estimators.state_space import smooth_series
from metapva_engine.estimation.smoothing import SmoothedStates
from metapva_engine.notices import InputError, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.exposure import DRAWS

# Under the older rules for gaps, A4 tries about this many windows.
MOST_WINDOWS = 12


@dataclass(frozen=True)
class Changes:
    """The past comes from the series' course, or under the older rules from its smoothed sizes."""

    project: Project

    @cached_property
    def series(self) -> Series:
        if (series := risk_basis(self.project).trend.series) is None:
            raise InputError(
                "A past decline is left out: it needs counts, not a typed-in estimate."
            )
        return series

    @property
    def known_years(self) -> int:
        """How far back the counts reach."""
        known = self.series if self.series.course else self._states
        return known.last_year - known.first_year

    def past(self, years: int) -> Change:
        """With a course, years before the counts are projected, as the future is."""
        last, known = self.series.last_year, min(years, self.known_years)
        if known < years and not self.series.course:
            raise self._too_short(years)
        if known == years and (course := self.series.course):
            # The very draws of the Trend tab, so that the two round alike.
            return Change(last - years, last, course.log_changes(last - years, last))
        return Change(last - years, last, self._observed(known) + self._projected(years - known))

    def future(self, years: float) -> Change:
        today = risk_basis(self.project).estimate.year or 0
        return Change(today, today + round(years), self._projected(years))

    def worst_spanning(self, years: int, furthest: int) -> Change:
        """Of the windows with both counted years and years to come, the one that falls most."""
        last, backs = self.series.last_year, np.arange(max(years - furthest, 1), years)
        backs = backs[backs <= self.known_years]
        if not backs.size:
            raise self._too_short(years - furthest)
        if course := self.series.course:
            # With under a generation counted, the window would turn on the last year's luck.
            is_sound = np.isin(last - backs, course.solid_years) & (backs >= years // 3)
            backs = backs[is_sound] if is_sound.any() else backs
        else:
            backs = backs[:: len(backs) // MOST_WINDOWS + 1]
        outlook = risk_basis(self.project).outlooks(self.project.risk.outlook)
        ahead = np.median(outlook.change((years - backs)[:, None], 0.0), axis=1)
        behind = [np.median(self._since_around(back, years)) for back in backs.tolist()]
        back = int(backs[np.argmin(ahead + behind)])
        logs = self._since_around(back, years) + self._projected(years - back)
        return Change(last - back, last - back + years, logs)

    def recent(self, spans: Integers) -> Floats:
        """A row of draws for each of these numbers of years back, all of one history."""
        if self.series.course:
            return np.array([self._observed(span) for span in spans.tolist()])
        return self._states.recent_change_draws(spans, DRAWS, self._rng())

    def _since_around(self, back: int, window: int) -> Floats:
        """From the mean of a third of the window, or the worst one would start at any good year."""
        if not self.series.course:
            return self._observed(back)
        reach = min(window // 6, back, self.known_years - back)
        starts = range(back - reach, back + reach + 1)
        return np.asarray(np.mean([self._observed(each) for each in starts], axis=0))

    def _observed(self, years: int) -> Floats:
        last = self.series.last_year
        if course := self.series.course:
            return np.resize(course.log_changes(last - years, last), DRAWS)
        return self._states.log_change_draws(last - years, last, DRAWS, self._rng())

    def _projected(self, years: float) -> Floats:
        if not years:
            return np.zeros(DRAWS)
        basis = risk_basis(self.project)
        return basis.outlooks(self.project.risk.outlook).change(years, basis.draws.shock)

    @cached_property
    def _states(self) -> SmoothedStates:
        states = smooth_series(self.series)
        if states is None:
            raise InputError("A past decline is left out: it needs five or more usable counts.")
        if states.last_year < self.series.last_year:
            raise InputError(
                "A past decline is left out: the counts end at zero, and a zero has no log.",
                Remedy("Use every site and year", replace(self.project.series, total="all-sites")),
            )
        return states

    def _rng(self) -> np.random.Generator:
        return np.random.default_rng(self.project.randomness.seed)

    def _too_short(self, years: int) -> InputError:
        series, options = self.series, self.project.series
        table = chosen_counts(self.project.require_counts(), options)
        first, last = table.years[np.isfinite(table.counts).any(axis=0)][[0, -1]].tolist()
        remedies = []
        if series.last_year - series.first_year < years <= last - first:
            whole = np.isfinite(table.select(years=(first, last)).counts).all()
            rule = options.total if whole or len(table.sites) == 1 else "all-sites"
            longer = replace(options, years=(first, last), total=rule)
            remedies.append(Remedy(f"Use {phrases.year_span(first, last)}", longer))
        return InputError(
            f"A2 is left out: it needs five or more usable counts that reach back {years} years, "
            f"and those in use cover {phrases.year_span(series.first_year, series.last_year)}.",
            *remedies,
        )
