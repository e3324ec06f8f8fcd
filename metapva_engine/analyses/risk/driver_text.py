"""What is said of a driver, on the page and in a report's methods."""

import math

from metapva_engine import phrases
from metapva_engine.analyses.risk.driver_effects import DriverEffect, lags_of
from metapva_engine.arrays import Interval
from metapva_engine.estimation.driver_search import FEWEST_FORECASTS, FEWEST_TO_LEARN, ForecastGain
from metapva_engine.findings import Method, Summary, paragraph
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
    limits = phrases.interval(found.interval, level, phrases.parameter)
    sentence = (
        f"{'Higher ' * found.is_clear}“{name}” {verdict}{search}. At a lag of "
        f"{phrases.counted(found.lag, 'year')}, one unit of it adds "
        f"{phrases.parameter(effect.value)} to μ ({limits}). {_explains(found)} {_forecasts(gain)}"
    )
    by_site = project.drivers.by_site and project.series.site is None
    notices = (*found.notices, *[FRAGILE] * is_fragile, *[INDEPENDENT_SITES] * by_site)
    return Summary(sentence, verdict, notices=notices)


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


def _explains(found: DriverEffect) -> str:
    shares = sorted(map(found.effect.explained, found.interval))
    limits = Interval(shares[0] * found.is_clear, shares[1])
    share, low, high = map(
        phrases.probability, (found.effect.explained(found.effect.value), *limits)
    )
    return f"It explains {share} of the variation in growth ({low} to {high})."


def _forecasts(gain: ForecastGain | None) -> str:
    if gain is None:
        return f"A trial of its forecasts needs {FEWEST_TO_LEARN + FEWEST_FORECASTS + 1} counts."
    verdict = "does not clearly improve"
    if not gain.limits.low <= 1 <= gain.limits.high:
        verdict = "improves" if gain.ratio < 1 else "worsens"
    change = math.sqrt(gain.ratio) - 1
    return (
        f"It {verdict} forecasts of the next count: in {gain.years} trials their error was "
        f"{abs(change):.0%} {'smaller' if change < 0 else 'larger'}."
    )
