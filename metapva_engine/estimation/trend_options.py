"""The user's choices for comparing trends and periods."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.data.counts import LATEST_YEAR, MOST_YEARS
from metapva_engine.notices import require_range

Compared = Literal["methods", "hatchery", "sites"]
Anchor = Literal["first-year", "last-year"]
StatusRows = Literal["auto", "units", "groups", "sites"]
DiagnosticView = Literal["residuals", "normality", "autocorrelation", "abundance", "variance"]

SHORTEST_WINDOW = 5


@dataclass(frozen=True, kw_only=True)
class TrendOptions:
    """`compare` and `diagnostic` say what is on show.

    `window` is in years; None is three generations. Growing windows all hold the year that is
    their `anchor`. `change_year` opens the later of two periods; None is the middle year.
    """

    compare: Compared = "methods"
    window: int | None = None
    anchor: Anchor = "first-year"
    change_year: int | None = None
    diagnostic: DiagnosticView = "residuals"
    status_rows: StatusRows = "auto"

    def __post_init__(self) -> None:
        require_range("The length of the window", self.window, SHORTEST_WINDOW, MOST_YEARS)
        require_range("The year of the change", self.change_year, 0, LATEST_YEAR)
