"""How a file is read, the questions that it can raise, and the record that a project keeps."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.data.layers import column_layers
from metapva_engine.notices import (
    InputError,
    Notice,
    require_choice,
    require_choices,
    require_range,
)

LayoutName = Literal["long", "years-down", "years-across"]
DecimalMark = Literal["point", "comma"]
DuplicateRule = Literal["sum", "mean", "largest"]
RULE_NAMES: dict[DuplicateRule, str] = {
    "sum": "Add them up",
    "mean": "Take their mean",
    "largest": "Take the largest",
}
AbsentRule = Literal["zero", "blank", "zero-everywhere"]
ColumnKind = Literal["sites", "units", "visits"]
PlusMinus = Literal["se", "limit"]
SuffixRule = Literal["footnotes", "multiples"]
# A key of `role_names()`, or "unused".
Role = str
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
MOST_ROWS = 1_000_000
MOST_HEADER_ROWS = 4


def role_names() -> dict[Role, str]:
    """What an optional column can hold, each with its name in words."""
    return {
        "error": "error (SE or SD)",
        "log-error": "error on the log scale",
        "cv": "error as a CV",
        "variance": "error as a variance",
        "margin": "margin of error",
        "lower-limit": "lower limit",
        "upper-limit": "upper limit",
        "effort": "effort",
        "weight": "weight",
        "wild-fraction": "wild fraction",
        "wild-count": "wild count",
        "hatchery-fraction": "hatchery fraction",
        "hatchery-count": "hatchery count",
        **{role: kind.noun for role, kind in column_layers().items()},
        "age": "ages at return",
        "group": "group",
        "latitude": "latitude",
        "longitude": "longitude",
        "x": "x coordinate",
        "y": "y coordinate",
        "habitat": "habitat size",
        "cost": "cost",
    }


def all_roles() -> tuple[Role, ...]:
    return ("unused", *role_names())


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """Choices that override the guess. A column is named by its header, letter or number.

    `header` is the first and last row of the header, or (0, 0) for none. `where` pairs a column
    with a value to keep, and `roles` pairs a column with what it holds. `two_digit_years`
    says whether 12 is the year 2012 or the twelfth year.

    There is a unit for each value of the `by` columns. `columns_are` says what several columns of
    counts are. With `indices`, the sites are measures of one population. `absent` is what a missing
    row means where its site was surveyed that year, and `season_start` a month from 1 to 12.
    `errors` is a file of them, shaped like the counts. `suffixes` says what 43k means, and
    `overlap` whether a site that seems to hold the others does.
    """

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    header: tuple[int, int] | None = None
    layout: LayoutName | None = None
    year: str | None = None
    site: tuple[str, ...] = ()
    count: tuple[str, ...] | None = None
    roles: tuple[tuple[str, Role], ...] = ()
    where: tuple[tuple[str, str], ...] = ()
    missing: tuple[str, ...] = ()
    logged: bool | None = None
    duplicates: DuplicateRule | None = None
    keep_totals: bool = False
    keep_nines: bool = False
    skip_unplaced: bool = False
    two_digit_years: bool | None = None
    by: tuple[str, ...] = ()
    columns_are: ColumnKind | None = None
    indices: bool | None = None
    absent: AbsentRule | None = None
    season_start: int | None = None
    errors: str | None = None
    log_errors: bool | None = None
    plus_minus: PlusMinus | None = None
    suffixes: SuffixRule | None = None
    overlap: bool | None = None

    def __post_init__(self) -> None:
        for name in ("site", "count", "missing", "where", "roles", "by"):
            # A script may well give one name bare, or several as a list.
            if isinstance(given := getattr(self, name), str | list):
                object.__setattr__(self, name, (given,) if isinstance(given, str) else (*given,))
        if self.errors is not None:
            object.__setattr__(self, "errors", str(self.errors))
        require_choices(self)
        require_range("The season's first month", self.season_start, 1, 12)
        for column, role in self.roles:
            require_choice(f"The role of “{column}”", role, all_roles())
        if self.separator is not None and self.separator not in SEPARATORS:
            raise InputError(f"The separator must be one of {', '.join(SEPARATORS)}.")
        if self.header and self.header != (0, 0):
            first, last = self.header
            require_range("The header's first row", first, 1, MOST_ROWS)
            require_range("The header's last row", last, first, first + MOST_HEADER_ROWS - 1)


@dataclass(frozen=True, kw_only=True)
class SiteTable:
    """A file with a row for each site. `options.site` is the column to join by."""

    path: str = ""
    options: ImportOptions = ImportOptions()
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Source:
    """Where a project's counts came from: the file at `path`, or else the `pasted` text.

    `fingerprint` is of the counts as they were read, and so reveals later edits. `wholes` are
    the sites that hold others, such as an archipelago beside its islands.
    """

    path: str = ""
    options: ImportOptions = ImportOptions()
    notices: tuple[Notice, ...] = ()
    pasted: str = ""
    fingerprint: str = ""
    site_table: SiteTable | None = None
    wholes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Answer:
    label: str
    options: ImportOptions


class Question(InputError):
    """A doubt that a choice settles: by `flag` on the command line, by an answer in the window.

    With `likely`, the first answer is clearly the sound one, and may be assumed.
    """

    def __init__(self, message: str, flag: str, *answers: Answer, likely: bool = False) -> None:
        super().__init__(message)
        self.flag, self.answers, self.likely = flag, answers, likely


@dataclass(frozen=True)
class Doubt(Notice):
    """A question that does not stop the reading. Its text says what was assumed."""

    question: Question | None = None

    @classmethod
    def about(cls, question: Question) -> "Doubt":
        return cls(str(question), question=question)
