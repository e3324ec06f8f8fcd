"""The age that a column's header gives, in the notations of fisheries."""

import re
from collections.abc import Sequence

OLDEST = 40
# Years in fresh water, a point, and years at sea. The first winter, as an egg, is not written.
_EUROPEAN = re.compile(r"\D*([0-4])\.([1-6])\D*")
# Gilbert and Rich: the age, and then the year of life in which the fish went to sea.
_GILBERT_RICH = re.compile(r"\D*([2-9])(?:_|sub)?([1-4₁-₄])\D*")


def gives_age(name: str) -> bool:
    return bool(_plain_age(name) or _EUROPEAN.fullmatch(name) or _GILBERT_RICH.fullmatch(name))


def ages_in(names: Sequence[str]) -> tuple[list[int], str]:
    """Each header's age, or 0, and the name of the notation if it is not plain."""
    european = [found for name in names if (found := _EUROPEAN.fullmatch(name))]
    if len(european) == len(names):
        return [int(found[1]) + int(found[2]) + 1 for found in european], "European"
    plain = list(map(_plain_age, names))
    paired = [found for name in names if (found := _GILBERT_RICH.fullmatch(name))]
    # Ages 31, 32 and 33 are those of a long-lived animal.
    is_run = len(names) > 2 and sorted(plain) == list(range(min(plain), max(plain) + 1))
    if len(paired) == len(names) and not (is_run and all(plain)):
        return [int(found[1]) for found in paired], "Gilbert–Rich"
    return plain, ""


def _plain_age(name: str) -> int:
    numbers = re.findall(r"\d+", name[:200])
    return int(numbers[0]) if len(numbers) == 1 and 1 <= int(numbers[0]) <= OLDEST else 0
