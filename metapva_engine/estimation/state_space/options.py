"""The user's choices for fitting several populations."""

from dataclasses import dataclass, replace
from typing import Literal

from metapva_engine.data.counts import LATEST_YEAR
from metapva_engine.notices import InputError, require_range

Likelihood = Literal["ml", "reml"]
Growth = Literal["common", "separate"]
Form = Literal["equal-diagonal", "diagonal", "equal-covariance", "unrestricted"]
ErrorForm = Literal["none", "equal-diagonal", "diagonal", "equal-covariance", "unrestricted"]
Populations = Literal["sites", "groups", "one"]
Comparison = Literal["forms", "structures"]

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
COMPARISONS: dict[Comparison, str] = {
    "forms": "Kinds of variation",
    "structures": "Trends, shifts, groups",
}
REFIT_LIMITS = (50, 10_000)


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """`process` is the form of the covariance Q of good and bad years, and `observation` that of
    the covariance H of counting errors. Growth changes by one shared amount from `shift_year` on.
    `best_counted` keeps to the sites with most counts when there are too many for one fit.

    The fields from `bootstrap` on do not affect the fit itself.
    """

    likelihood: Likelihood = "reml"
    growth: Growth = "separate"
    process: Form = "equal-covariance"
    observation: ErrorForm = "equal-diagonal"
    populations: Populations = "sites"
    shift_year: int | None = None
    best_counted: bool = False
    bootstrap: bool = False
    refits: int = 200
    comparison: Comparison = "forms"
    compared_shift_year: int | None = None

    def __post_init__(self) -> None:
        require_range("The year of the shift", self.shift_year, 0, LATEST_YEAR)
        require_range("The number of refits", self.refits, *REFIT_LIMITS)
        require_range("The year of the shift", self.compared_shift_year, 0, LATEST_YEAR)
        for name, value, choices in (
            ("likelihood", self.likelihood, LIKELIHOODS),
            ("form of growth", self.growth, GROWTHS),
            ("form of good and bad years", self.process, PROCESS_FORMS),
            ("form of counting error", self.observation, ERROR_FORMS),
            ("choice of populations", self.populations, POPULATIONS),
            ("comparison", self.comparison, COMPARISONS),
        ):
            if value not in choices:
                raise InputError(f"The {name} must be one of {', '.join(choices)}.")

    @property
    def model(self) -> "FitOptions":
        """Only what affects the fit."""
        return FitOptions(best_counted=self.best_counted).adopting(self)

    def adopting(self, other: "FitOptions") -> "FitOptions":
        """With the other's model, and the rest unchanged."""
        names = "likelihood", "growth", "process", "observation", "populations", "shift_year"
        return replace(self, **{name: getattr(other, name) for name in names})

    def describe(self) -> str:
        """The model in plain words."""
        parts = [
            GROWTHS[self.growth].lower(),
            f"good and bad years: {PROCESS_FORMS[self.process].lower()}",
            f"counting error: {ERROR_FORMS[self.observation].lower()}",
        ]
        if self.populations != "sites":
            parts.insert(0, f"{POPULATIONS[self.populations].lower()} population")
        if self.shift_year is not None:
            parts.append(f"a shift in {self.shift_year}")
        return "; ".join(parts)
