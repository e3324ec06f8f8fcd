"""Numbers as users read them, the same in the window, the command line and reports."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

from metapva_engine.arrays import Interval

Format = Callable[[float], str]


def probability(value: float) -> str:
    """An estimated probability, which is never shown as certain."""
    if value < 0.01:
        return "under 1%"
    return "over 99%" if value > 0.99 else f"{value:.0%}"


def percent(share: float) -> str:
    """A share that the user chose, such as a decline or an interval's level."""
    return f"{100 * share:.6g}%"


def rate(value: float) -> str:
    """A growth rate λ."""
    return f"{value:.3f}" if value < 1000 else f"{value:.3g}"


def parameter(value: float) -> str:
    """μ, σ² and the like: four decimals, or two digits when that would show only zeros."""
    if 1e-7 <= abs(value) < 5e-4:
        text = f"{value:.{1 - math.floor(math.log10(abs(value)))}f}"
    else:
        text = f"{value + 0.0:.4f}" if value == 0 or 5e-4 <= abs(value) < 1e5 else f"{value:.2g}"
    return text.replace("-", "−")


def number(value: float) -> str:
    """A count or another plain quantity."""
    if 100 <= abs(value) < 1e12:
        return f"{value:,.0f}".replace("-", "−")
    return f"{value + 0.0:.3g}".replace("-", "−")


def year(value: float) -> str:
    return f"{value:.0f}"


def duration(years: float) -> str:
    if years > 1000:
        return "over 1,000 years"
    return "under 1 year" if 0 < years < 1 else counted(round(years), "year")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def yearly_change(mu: float) -> str:
    """The size of the yearly change that a log growth rate implies, without its sign."""
    change = abs(math.expm1(min(mu, 50)))
    if change < 0.0005:
        return "under 0.1%"
    return f"about {change:.1%}" if change < 0.0095 else f"about {change:,.0%}"


def interval(limits: Interval | None, level: float, show: Format) -> str:
    if limits is None:
        return "no interval can be given"
    low, high = show(limits.low), show(limits.high)
    if low == high:
        return f"{low} across the {percent(level)} interval"
    return f"{percent(level)} interval {low} to {high}"


def year_span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"


def year_list(years: Iterable[int]) -> str:
    """Years with their runs joined: "1962–1965 and 1970"."""
    runs: list[list[int]] = []
    for value in sorted(map(int, years)):
        if runs and value == runs[-1][1] + 1:
            runs[-1][1] = value
        else:
            runs.append([value, value])
    return listing([year_span(first, last) for first, last in runs])


def listing(items: Sequence[str], most: int = 6) -> str:
    if len(items) > most:
        return f"{', '.join(items[: most - 1])} and {len(items) - most + 1:,} more"
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def with_article(phrase: str) -> str:
    """Such as "a 90% decline" and "an 80% decline"."""
    vowel_sound = re.match(r"[aeiou8]|1[18](?!\d)", phrase)
    return f"{'an' if vowel_sound else 'a'} {phrase}"


def change(share: float) -> str:
    """A change with its sign: −0.4 is "−40%". A population that is left is never 100% gone."""
    if share < -0.9995:
        return "−99.9%"
    if share >= 9.5:
        return f"×{number(float(f'{share + 1:.2g}'))}"
    text = f"{share:+.1%}" if share < -0.99 else f"{share:+.0%}"
    return "0%" if text[1:] == "0%" else text.replace("-", "−")


def about(value: float) -> str:
    """An estimated size, to two digits."""
    return number(float(f"{value:.2g}"))
