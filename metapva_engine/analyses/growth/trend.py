"""Is it declining? The project's one growth estimate, which every other analysis builds on."""

import math
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.history import History, history_of
from metapva_engine.analyses.overview import project_series
from metapva_engine.arrays import Interval
from metapva_engine.data.generation import generation_time
from metapva_engine.data.series import Series, is_filled
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.estimators.state_space import PosteriorUncertainty
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.mixture import median_and_limits
from metapva_engine.estimation.other_trends import Slope, reml_slope
from metapva_engine.estimation.student import unbiased_growth_rate
from metapva_engine.findings import WORDS_LEVEL, Cell, Column, KeyFigure, Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Band, Curve


@dataclass(frozen=True)
class Trend:
    """`series` is None for an estimate that was typed in.

    `true_sizes` and `reml` are the smoothed sizes and the best fit behind a state-space estimate.
    A series of every site and year has a `history`, which then gives the headline.
    """

    series: Series | None
    estimate: GrowthEstimate
    level: float
    true_sizes: Curve | None = None
    reml: Slope | None = None
    history: History | None = None

    @property
    def summary(self) -> Summary:
        figures: tuple[KeyFigure, ...] = (*self.growth_figures(), self._variance_figure())
        notices = (*self.estimate.notices, *(self.series.notices if self.series else ()))
        if self.history:
            figures = (*self.history.figures(), figures[0])
            return Summary(self.sentence(), self.history.leading.verb(), figures, notices)
        emphasis = f"{phrases.yearly_change(self.estimate.mu)} a year"
        return Summary(f"{self.sentence()} {self._verdict()}", emphasis, figures, notices)

    def sentence(self) -> str:
        if self.history is None:
            return self._yearly_sentence()
        is_corrected = bool(self.history.series.mu_correction)
        return self.history.sentence() + f" {self._yearly_sentence()}" * is_corrected

    def _yearly_sentence(self) -> str:
        subject = self.series.subject if self.series else "The population"
        if self.estimate.mu == 0:
            return f"{subject} has neither grown nor fallen."
        verb = "fallen" if self.estimate.mu < 0 else "grown"
        change = f"{verb} {phrases.yearly_change(self.estimate.mu)} a year"
        if self.series and self.series.mu_correction:
            return f"Without the young of hatchery fish, {self.series.name} would have {change}."
        return f"{subject} has {change}."

    def growth_figures(self) -> tuple[KeyFigure, KeyFigure]:
        estimate, support = self.estimate, self.estimate.support_below(1)
        limits = estimate.growth_rate_interval(self.level)
        return (
            KeyFigure(
                "Long-term growth rate λ",
                phrases.rate(estimate.growth_rate),
                phrases.interval(limits, self.level, phrases.rate),
            ),
            KeyFigure(
                "Support for decline (λ < 1)",
                "unknown" if support is None else phrases.probability(support),
                "given the counts" if self.series else "given the typed-in estimate",
            ),
        )

    def table(self) -> Table:
        estimate, level = self.estimate, self.level
        rows = [
            _row(
                "Long-term growth rate λ",
                estimate.growth_rate,
                estimate.growth_rate_interval(level),
            ),
            _row("Mean log growth μ", estimate.mu, estimate.mu_interval(level)),
            _row("Year-to-year variance σ²", estimate.sigma2, estimate.sigma2_interval(level)),
        ]
        if unbiased := unbiased_growth_rate(estimate):
            rows.append(_row("λ, corrected for bias", unbiased, None))
        if isinstance(estimate.uncertainty, PosteriorUncertainty):
            posterior = estimate.uncertainty.states.posterior
            variance, *limits = posterior.error_variance_quantiles(
                median_and_limits(level)
            ).tolist()
            rows.append(_row("Counting-error variance", variance, Interval(*limits)))
        titles: tuple[str, ...] = ("Estimate", *limit_titles(level))
        if reml := self.reml:
            best = (math.exp(reml.mu), reml.mu, reml.sigma2, reml.error_variance)
            rows = [(*row, value) for row, value in zip(rows, best, strict=True)]
            titles += ("REML fit",)
        columns = (Column("Quantity"), *(Column(title, phrases.parameter) for title in titles))
        title = estimate.method + (f": {self.series.describe()}" if self.series else "")
        advice = [each.advice for each in ESTIMATORS.values() if each.name == estimate.method]
        if self.reml and self.series and is_filled(self.series):
            advice.append("The REML fit takes the filled values as counts.")
        return Table(title, columns, tuple(rows), " ".join(advice))

    def changes_table(self) -> Table:
        note = "Changes in percent come with the rule “Use every site and year”, on the Data page."
        lacking = Table("What happened", (Column("Period"), Column("Change")), (), note)
        return self.history.table() if self.history else lacking

    def trend_line(self) -> Curve | None:
        """The slope μ, drawn through the centre of the log counts."""
        if self.series is None or not (seen := self.series.counts > 0).any():
            return None
        years = self.series.years.astype(float)
        centre, offsets = np.log(self.series.counts[seen]).mean(), years - years[seen].mean()
        return Curve(years, np.exp(np.clip(centre + self.estimate.mu * offsets, -600, 600)))

    def _variance_figure(self) -> KeyFigure:
        limits = self.estimate.sigma2_interval(self.level)
        return KeyFigure(
            "Year-to-year variance σ²",
            phrases.parameter(self.estimate.sigma2),
            phrases.interval(limits, self.level, phrases.parameter),
        )

    def _verdict(self) -> str:
        limits = self.estimate.mu_interval(WORDS_LEVEL)
        if limits is None:
            return "The counts cannot say how sure that is."
        if limits.high < 0:
            return "The counts point clearly to a long-term decline."
        if limits.low > 0:
            return "The counts point clearly to long-term growth."
        opposite = "growth" if self.estimate.mu < 0 else "decline"
        return f"The counts do not rule out long-term {opposite}."


def analyse_trend(project: Project) -> Trend:
    """The estimate from the project's counts."""
    series, level = project_series(project), project.estimate.level
    history = history_of(series, level, known_generation_time(project))
    return Trend(series, estimate_growth(series, project.estimate), level, history=history)


def known_generation_time(project: Project) -> float | None:
    try:
        return generation_time(project.counts, project.series)
    except InputError:
        return None


def analyse_trend_in_detail(project: Project) -> Trend:
    """With what only the Estimate page shows of a state-space estimate."""
    trend = analyse_trend(project)
    spread = trend.estimate.uncertainty
    if trend.history or trend.series is None or not isinstance(spread, PosteriorUncertainty):
        return trend
    median, low, high = np.exp(
        np.minimum(spread.states.log_size_quantiles(median_and_limits(trend.level)), 600)
    ).T
    sizes = Curve(spread.states.years.astype(float), median, (Band(trend.level, low, high),))
    try:
        return replace(trend, true_sizes=sizes, reml=reml_slope(trend.series))
    except InputError as error:
        notice = Notice(f"There is no REML fit to set beside the estimate. {error}", "note")
        return replace(trend, true_sizes=sizes, estimate=trend.estimate.with_notices(notice))


def trend_in_use(project: Project) -> Trend:
    """The estimate that risk rests on: typed in, or else from the counts."""
    if project.typed.in_use:
        return Trend(None, project.typed.estimate(), project.estimate.level)
    return analyse_trend(project)


def limit_titles(level: float) -> tuple[str, str]:
    return f"Lower {phrases.percent(level)}", f"Upper {phrases.percent(level)}"


def interval_title(level: float) -> str:
    """For a column that holds both limits."""
    return f"{phrases.percent(level)} interval"


def _row(name: str, value: float, limits: Interval | None) -> tuple[Cell, ...]:
    return (name, value, *(limits or (None, None)))
