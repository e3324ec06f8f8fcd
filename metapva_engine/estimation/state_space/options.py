"""The user's choices for fitting several populations."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.data.counts import LATEST_YEAR
from metapva_engine.notices import InputError, require_range

Likelihood = Literal["ml", "reml"]
Growth = Literal["common", "separate"]
Form = Literal["equal-diagonal", "diagonal", "equal-covariance", "unrestricted"]
ErrorForm = Literal["none", "equal-diagonal", "diagonal", "equal-covariance", "unrestricted"]
Populations = Literal["sites", "groups", "one"]

LIKELIHOODS: dict[Likelihood, str] = {"reml": "REML", "ml": "ML"}
GROWTHS: dict[Growth, str] = {"common": "One trend for all", "separate": "A trend for each"}
PROCESS_FORMS: dict[Form, str] = {
    "equal-diagonal": "Unrelated, same size",
    "diagonal": "Unrelated, own sizes",
    "equal-covariance": "Shared equally",
    "unrestricted": "Shared pair by pair",
}
ERROR_FORMS: dict[ErrorForm, str] = {"none": "None"}
ERROR_FORMS.update(PROCESS_FORMS.items())
POPULATIONS: dict[Populations, str] = {
    "sites": "Each site is one",
    "groups": "Each group is one",
    "one": "All sites are one",
}


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """`process` is the form of the covariance Q of good and bad years, and `observation` that of
    the covariance H of counting errors. Growth changes by one shared amount from `shift_year` on.
    `best_counted` keeps to the sites with most counts when there are too many for one fit.
    """

    likelihood: Likelihood = "reml"
    growth: Growth = "separate"
    process: Form = "equal-covariance"
    observation: ErrorForm = "equal-diagonal"
    populations: Populations = "sites"
    shift_year: int | None = None
    best_counted: bool = False
    refits: int = 200

    def __post_init__(self) -> None:
        require_range("The year of the shift", self.shift_year, 0, LATEST_YEAR)
        require_range("The number of refits", self.refits, 50, 10_000)
        for name, value, choices in (
            ("likelihood", self.likelihood, LIKELIHOODS),
            ("form of growth", self.growth, GROWTHS),
            ("form of good and bad years", self.process, PROCESS_FORMS),
            ("form of counting error", self.observation, ERROR_FORMS),
            ("choice of populations", self.populations, POPULATIONS),
        ):
            if value not in choices:
                raise InputError(f"The {name} must be one of {', '.join(choices)}.")
