"""What happened: the change over the whole record and lately, and the clear rises and falls."""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers, Interval
from metapva_engine.data.course import Course
from metapva_engine.data.series import Series
from metapva_engine.findings import WORDS_LEVEL, Cell, Column, KeyFigure, Table
from metapva_engine.risk.bands import Curve, Uncertain, bands_of, limits_of
from metapva_engine.risk.red_list import past_window

# The supports for a direction at which it is called clear, and probable.
CLEAR, PROBABLE = (1 + WORDS_LEVEL) / 2, 0.9
# With limits this far apart, “no clear change” would pass for “stable”.
VAGUE_RATIO = 4.0
# A year is in a rise or fall if the total clearly changed between this many years either side.
REACH = 2
# A recent period must leave out this many years of the record to be worth telling apart.
FEWEST_EARLIER_YEARS, LATELY_YEARS = 3, 20
KERNELS = 500
CURVE_POINTS, LARGEST_RATIO_DRAWN = 120, 3.0
# With less of it counted, a total may show the change well and still be far out itself.
LEAST_SHARE_FOR_SIZES = 0.4
# A peak is named if it is clearly this many times both ends of the record.
PEAK_RATIO, NEAR_PEAK = 1.5, 0.9


@dataclass(frozen=True, eq=False)
class Change:
    """Equally likely values of the change in the log of the true total."""

    first_year: int
    last_year: int
    logs: Floats

    @property
    def median(self) -> float:
        return _share(float(np.median(self.logs)))

    @property
    def support(self) -> float:
        """The probability that it went the way of its median."""
        return float(max(np.mean(self.logs < 0), np.mean(self.logs > 0)))

    @property
    def years(self) -> str:
        return phrases.year_span(self.first_year, self.last_year)

    def limits(self, level: float) -> Interval:
        return Interval(*map(_share, limits_of(self.logs, level)))

    def figure(self, level: float) -> Uncertain:
        return Uncertain(self.median, self.limits(level))

    def support_curve(self) -> Curve:
        """The density of the change, smoothed by a normal kernel on the log scale."""
        low, lower, upper, high = np.quantile(self.logs, [0.001, 0.25, 0.75, 0.999])
        width = max(0.2 * (upper - lower), 1e-3)
        # A long upper tail would squeeze the declines into a corner.
        end = min(high + 2 * width, max(upper, math.log(LARGEST_RATIO_DRAWN)), 600)
        logs = np.linspace(min(low - 2 * width, end - 1e-3), end, CURVE_POINTS)
        centres = np.sort(self.logs)[:: max(len(self.logs) // KERNELS, 1)]
        kernels = np.exp(-np.minimum(((logs[:, None] - centres) / width) ** 2, 100) / 2)
        density = kernels.mean(axis=1) / (width * math.sqrt(2 * math.pi))
        return Curve(np.expm1(logs), density / np.exp(np.maximum(logs, -30)))

    def verb(self) -> str:
        """Such as "probably fell 12%"."""
        if self.support < PROBABLE:
            is_vague = np.ptp(limits_of(self.logs, WORDS_LEVEL)) > math.log(VAGUE_RATIO)
            return "may have risen or fallen" if is_vague else "showed no clear change"
        size = phrases.change(self.median)
        size = f"{size[1:]}-fold" if size.startswith("×") else size.lstrip("+−")
        verb = "fell" if self.median < 0 else "rose"
        return f"{'probably ' * (self.support < CLEAR)}{verb} {size}"

    def clause(self, level: float) -> str:
        middle = f"{phrases.change(self.median)}; " * (self.support < PROBABLE)
        limits = phrases.interval(self.limits(level), level, phrases.change)
        return f"{self.verb()} over {self.years} ({middle}{limits})"


@dataclass(frozen=True, eq=False)
class History:
    """`since_peak` is given only for a total that clearly rose to a peak and then fell."""

    series: Series
    course: Course
    level: float
    whole: Change
    recent: Change
    since_peak: Change | None
    periods: tuple[Change, ...]

    @property
    def has_recent(self) -> bool:
        return self.recent.first_year - self.whole.first_year >= FEWEST_EARLIER_YEARS

    @property
    def has_turned(self) -> bool:
        """Whether the recent change goes against that of the whole record."""
        is_real = self.has_recent and self.recent.support >= PROBABLE
        against = self.recent.median * self.whole.median < 0 or self.whole.support < PROBABLE
        return is_real and against

    @property
    def leading(self) -> Change:
        """The change that the headline opens with."""
        if not self.has_turned:
            return self.whole
        fall = self.since_peak
        return (
            fall if fall and abs(fall.first_year - self.recent.first_year) <= REACH else self.recent
        )

    def sentence(self) -> str:
        subject, level = self.series.subject, self.level
        whole, recent = self.whole.clause(level), self.recent.clause(level)
        if self.has_turned and (lead := self.leading) is self.since_peak:
            fall = lead.clause(level) + self._sizes(lead, "a peak of ")
            return f"{subject} {fall}. In the whole record, it {whole}."
        if self.has_turned:
            return f"{subject} {recent}.{self._peak()} In the whole record, it {whole}."
        when = (
            "Lately"
            if self.recent.last_year - self.recent.first_year < LATELY_YEARS
            else "In three generations"
        )
        lately = f" {when}, it {recent}." * self.has_recent
        return f"{subject} {whole}{self._sizes(self.whole)}.{self._peak()}{lately}"

    def figures(self) -> tuple[KeyFigure, ...]:
        changes = (self.leading, self.whole) if self.has_turned else (self.whole, self.recent)
        return tuple(
            KeyFigure(
                f"Change over {each.years}",
                phrases.change(each.median),
                phrases.interval(each.limits(self.level), self.level, phrases.change),
            )
            for each in changes[: 1 + self.has_recent]
        )

    def total(self) -> Curve:
        true = self.course.true.T
        return Curve(
            self.course.years.astype(float), np.median(true, axis=1), bands_of(true, self.level)
        )

    def table(self) -> Table:
        named = [("Whole record", self.whole), *[("Lately", self.recent)] * self.has_recent]
        named += [("Since the peak", self.since_peak)] if self.since_peak else []
        named += [("Clear fall" if x.median < 0 else "Clear rise", x) for x in self.periods]
        rows: tuple[tuple[Cell, ...], ...] = tuple(
            (name, each.years, each.median, *each.limits(self.level)) for name, each in named
        )
        level = phrases.percent(self.level)
        figures = (
            Column(x, phrases.change) for x in ("Change", f"Lower {level}", f"Upper {level}")
        )
        return Table("What happened", (Column("Period"), Column("Years"), *figures), rows)

    def _peak(self) -> str:
        if (fall := self.since_peak) is None:
            return ""
        return f" Since a peak in {fall.first_year}, it {fall.verb()}{self._sizes(fall)}."

    def _sizes(self, change: Change, start_is: str = "") -> str:
        """The counts themselves, where both years were counted in full and tell the same story."""
        if self.series.is_index or change.support < PROBABLE:
            return ""
        course = self.course
        ends = np.array([change.first_year, change.last_year]) - course.first_year
        if course.share_counted[ends].min() < LEAST_SHARE_FOR_SIZES:
            return ""
        counts, is_full = course.counted[0, ends], not np.ptp(course.counted[:, ends], axis=0).any()
        if is_full and counts[0] and abs(counts[1] / counts[0] - 1 - change.median) < 0.01:
            start, end = map(phrases.number, counts)
            return f", from {start_is}{start} to {end}"
        start, end = map(phrases.about, np.median(course.true[:, ends], axis=0))
        return f", from {start_is}about {start} to {end}" * (start != end)


def history_of(series: Series, level: float, generation_time: float | None) -> History | None:
    """The record runs from the first solid year to the last. None for a series with no course."""
    if (course := series.course) is None:
        return None
    solid = course.solid_years[course.solid_years >= series.first_year]
    last = int(solid[-1])

    def since(first: int, until: int = last) -> Change:
        return Change(first, until, course.log_changes(first, until))

    wanted = last - round(past_window(generation_time or 0))
    recent = since(max(wanted, int(solid[0])))
    whole = since(int(solid[0]))
    peak = _peak_year(course, solid)
    rise, fall = since(whole.first_year, peak), since(peak)
    lowest_rise = min(np.quantile(each, 1 - CLEAR) for each in (rise.logs, -fall.logs))
    is_peak = lowest_rise > math.log(PEAK_RATIO) and _is_lasting_fall(course, peak, last)
    periods = tuple(since(*span) for span in _clear_periods(course, whole))
    return History(series, course, level, whole, recent, fall if is_peak else None, periods)


def _share(log_change: float) -> float:
    return math.expm1(min(log_change, 600))


def _peak_year(course: Course, years: Integers) -> int:
    """Of the years in which the true total was near its highest, the one with the highest count."""
    columns = years - course.first_year
    true, counted = (np.median(each[:, columns], axis=0) for each in (course.true, course.counted))
    return int(years[np.where(true >= NEAR_PEAK * true.max(), counted, -1).argmax()])


def _is_lasting_fall(course: Course, peak: int, last: int) -> bool:
    """In a total that swings, any low is far below some peak, and that says nothing."""
    sizes = np.median(course.true, axis=0)[peak - course.first_year : last - course.first_year + 1]
    return bool((sizes / np.minimum.accumulate(sizes)).max() < PEAK_RATIO)


def _clear_periods(course: Course, whole: Change) -> list[tuple[int, int]]:
    first, last = whole.first_year, whole.last_year

    def direction(year: int) -> int:
        """Of the step from this year to the next."""
        logs = course.log_changes(max(year - REACH + 1, first), min(year + REACH, last))
        return int(np.mean(logs > 0) >= CLEAR) - int(np.mean(logs < 0) >= CLEAR)

    spans, solid = [], course.solid_years
    for sign, run in groupby(range(first, last), direction):
        years = list(run)
        inside = solid[(solid >= years[0]) & (solid <= years[-1] + 1)].tolist()
        is_long = sign and len(inside) > 1 and inside[-1] - inside[0] > REACH
        if is_long and np.mean(sign * course.log_changes(inside[0], inside[-1]) > 0) >= CLEAR:
            spans.append((inside[0], inside[-1]))
    return spans
