"""Sums of money as people write them: $500,000, 1.2M, 40k or 1.200.000,50 €."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from metapva_engine import phrases
from metapva_engine.importing.options import DecimalMark
from metapva_engine.importing.values import TWO_WAY_NUMBER, decimal_mark, parse_number
from metapva_engine.notices import InputError

MULTIPLES = {
    1e3: "k|thousands?|tsd",
    1e5: "lakhs?",
    1e6: "m|mm|mn|mill?|mio|millions?",
    1e7: "crores?",
    1e9: "b|bn|billions?",
}
_MULTIPLE = "|".join(MULTIPLES.values())
_CURRENCY = (
    r"(?:[a-z]{1,3} ?)?\$|[£¥\u20a0-\u20bf]|dollars?|euros?|pounds?|kr|rs?|zł|kč|fr"
    r"|usd|cad|aud|nzd|eur|gbp|chf|sek|nok|dkk|isk|pln|czk|huf|jpy|cny|krw|inr|idr|zar|kes|tzs"
    r"|brl|mxn|clp|ars|cop|pen"
)
_SUM = re.compile(
    rf"(?:(?P<before>{_CURRENCY})\.? ?)?(?P<number>\.?\d(?:[\d.,'’ ]*\d)?(?:e\+?\d+)?)(?:[.,]-)? ?"
    rf"(?:(?P<multiple>{_MULTIPLE})\b\.? ?)?(?:(?P<after>{_CURRENCY})\.?)?",
    re.IGNORECASE,
)
_SIGNS = {"usd": "$", "us$": "$", "dollar": "$", "eur": "€", "euro": "€", "gbp": "£", "pound": "£"}


@dataclass(frozen=True)
class Money:
    """`currency` is a sign or a code, or "" if none was written."""

    amount: float
    currency: str = ""


def parse_money(text: str, decimal: DecimalMark | None = None) -> Money | None:
    """None for what is no sum. `decimal` is that of the text's list, and settles 1.500."""
    if not (found := _match(text)):
        return None
    # Beside a multiple, as in 1.250M, three decimals are no rarity.
    mark = decimal or ("point" if found["multiple"] else money_mark([text]))
    number = parse_number(found["number"], mark or "point")
    if number is None or math.isnan(number):
        return None
    currency = found["before"] or found["after"] or ""
    currency = _SIGNS.get(currency.lower().removesuffix("s"), currency)
    return Money(float(f"{number * multiple_in(found['multiple'] or ''):.15g}"), currency)


def typed_money(text: str) -> Money | None:
    """None for a blank."""
    money = parse_money(text)
    if money is None and text.strip():
        raise InputError(f"“{text}” is not a sum of money. Write it like $500,000, 500k or 1.2M.")
    return money


def money_mark(texts: Iterable[str]) -> DecimalMark | None:
    """The decimal mark of these sums. Money seldom has three decimals, so 1.500 € is not 1.5."""
    sums = [found for found in map(_match, texts) if found]
    if shown := decimal_mark(found["number"] for found in sums):
        return shown
    two_way = [f for f in sums if TWO_WAY_NUMBER.fullmatch(f["number"]) and not f["multiple"]]
    if any("," in found["number"] for found in two_way):
        return "point"
    rounded = all(f["before"] or f["after"] or f["number"].endswith("0") for f in two_way)
    return "comma" if two_way and rounded else None


def multiple_in(text: str) -> float:
    """What a word such as “million”, or a header such as “Cost ($000s)”, multiplies by."""
    if re.search(r"(?<![\d.])1?[,'’]?000s?\b(?!,)", text):
        return 1e3
    words = re.findall(r"[^\W\d_]+", text.lower())
    sizes = (size for size, said in MULTIPLES.items() for w in words if re.fullmatch(said, w))
    return next(sizes, 1.0)


def money_text(amount: float, currency: str = "") -> str:
    """To the cent where there are any, up to a thousand."""
    if amount >= 1e15 or (0 < amount < 1 and not currency):
        number = phrases.number(amount)
    else:
        number = f"{amount:,.{0 if amount >= 1000 else 2}f}".removesuffix(".00")
    return with_currency(number, currency)


def with_currency(number: str, currency: str) -> str:
    return f"{number} {currency}" if currency[-1:].isalpha() else currency + number


def _match(text: str) -> re.Match[str] | None:
    return _SUM.fullmatch(" ".join(text.split())) if len(text) < 60 else None
