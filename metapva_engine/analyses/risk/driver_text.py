"""What is said of a driver, on the page and in a report's methods."""

import math

from metapva_engine import phrases
from metapva_engine.analyses.risk.driver_effects import DriverEffect, lags_of
from metapva_engine.arrays import Interval
from metapva_engine.estimation.driver_search import FEWEST_FORECASTS, FEWEST_TO_LEARN, ForecastGain
from metapva_engine.findings import KeyFigure, Method, Summary, paragraph
from metapva_engine.notices import Notice
from metapva_engine.project.project import Project

AS_IT_WAS = "As it was"
STAYS = ("Good", AS_IT_WAS, "Bad")
FRAGILE = Notice(
    "The effect is clear only if this lag was chosen before the counts were seen. Picked from "
    "among the lags in the plot, it would be within chance."
)
INDEPENDENT_SITES = Notice(
    "This fit takes the sites as independent. If they share good and bad years for other reasons, "
    "the interval is too narrow."
)


def summary(
    project: Project, found: DriverEffect, gain: ForecastGain | None, *, is_fragile: bool
) -> Summary:
    level, effect, name = project.estimate.level, found.effect, found.driver.label
    verdict = "shows no clear effect on growth"
    if found.is_clear:
        verdict = f"goes with {'faster' if effect.value > 0 else 'slower'} growth"
    search = f", allowing for {found.tries} tries" * (found.tries > 1)
    lag, value = phrases.counted(found.lag, "year"), phrases.parameter(effect.value)
    sentence = f"{'Higher ' * found.is_clear}“{name}” {verdict}{search}. {_forecast_verdict(gain)}"
    limits = phrases.interval(found.interval, level, phrases.parameter)
    figures = (
        KeyFigure(f"One unit adds to μ, at a lag of {lag}", value, limits),
        _explained(found, level),
        *_forecast_figures(gain, level),
    )
    by_site = project.drivers.by_site and project.series.site is None
    notices = (*found.notices, *[FRAGILE] * is_fragile, *[INDEPENDENT_SITES] * by_site)
    return Summary(sentence, verdict, figures, notices)


def brief(found: DriverEffect) -> str:
    effect, (low, high) = found.effect.value, map(phrases.parameter, found.interval)
    return (
        f"{found.driver.label}, lag {found.lag}: {phrases.parameter(effect)} ({low} to {high}), "
        f"{'clear' if found.is_clear else 'not clear'}."
    )


def drivers_method(project: Project) -> Method:
    options = project.drivers
    tried = []
    for driver in options.series:
        lags = lags_of(project, driver)
        tried.append(f"“{driver.label}” at lag {phrases.year_span(lags[0], lags[-1])}")
    return paragraph(
        "Drivers",
        "Each driver in turn was added to the yearly log growth of a state-space model, which was "
        "fitted by restricted maximum likelihood with any known counting errors.",
        "The sites shared all its parameters, and were taken as independent." * options.by_site,
        f"The tries were {phrases.listing(tried, len(tried))}.",
        "With several tries, intervals were widened by Šidák's rule, or further if that would let "
        "too many random imitations of the driver seem clear. Where no lag was clear, the shortest "
        "is given.",
        "Changes that span a year which the driver lacks were left out. Forecasts were of each "
        "recent count from the earlier ones, which also chose the lag, given the driver's value.",
        "For the risks, the effect times the change in the driver's mean was added to μ for good.",
    )


def _explained(found: DriverEffect, level: float) -> KeyFigure:
    low, high = sorted(map(found.effect.explained, found.interval))
    limits = phrases.interval(Interval(low * found.is_clear, high), level, phrases.probability)
    share = phrases.probability(found.effect.explained(found.effect.value))
    return KeyFigure("Variation in growth that it explains", share, limits)


def _forecast_verdict(gain: ForecastGain | None) -> str:
    if gain is None:
        return f"A trial of its forecasts needs {FEWEST_TO_LEARN + FEWEST_FORECASTS + 1} counts."
    verdict = "does not clearly improve"
    if not gain.limits.low <= 1 <= gain.limits.high:
        verdict = "improves" if gain.ratio < 1 else "worsens"
    return f"It {verdict} forecasts of the next count."


def _forecast_figures(gain: ForecastGain | None, level: float) -> tuple[KeyFigure, ...]:
    def change(ratio: float) -> str:
        return f"{math.sqrt(ratio) - 1:+.0%}".replace("-", "−")

    if gain is None:
        return ()
    label = f"Change in the error of {gain.years} forecasts"
    return (KeyFigure(label, change(gain.ratio), phrases.interval(gain.limits, level, change)),)
