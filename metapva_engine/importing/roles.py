"""Optional columns, such as the wild fraction or a site's group, recognised by their headers."""

import re
from collections.abc import Iterable

from metapva_engine.data.layers import FISH, SHARE, column_layers
from metapva_engine.importing import words
from metapva_engine.importing.ages import gives_age
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.options import ImportOptions, Role, role_names
from metapva_engine.importing.values import parse_number

SITE_ROLES: tuple[Role, ...] = ("group", "latitude", "longitude", "x", "y", "habitat", "cost")

_ASSESSED = words.Words("core conservation cu")
_WILD, _HATCHERY = "(wild|natural(origin)|nor|nos)", "(hatch(ery)?|hor|hos)"
# Matched against a header's words run together, so “Wild River” is a site and not a wild count.
_HEADERS: dict[Role, str] = {
    "wild-fraction": f"{SHARE}(of)?({_WILD}|nat(ural)?){FISH}|({_WILD}|natural){FISH}{SHARE}",
    "hatchery-fraction": f"{SHARE}(of)?{_HATCHERY}{FISH}|{_HATCHERY}{FISH}{SHARE}",
    "wild-count": f"{FISH}{_WILD}{FISH}",
    "hatchery-count": f"{FISH}{_HATCHERY}{FISH}",
    "age": f"{SHARE}?(at)?age(returns?|{SHARE}|{FISH})",
    "group": "(major)?(pop(ulation)?|site)?group(name)?|mpg|region(name)?|stratum|gruppe|groupe"
    "|grupo|(recovery|management|conservation)unit|cuname|(sub)?basin|corearea(name)?",
    "latitude": "(y|site|decimal)?lat(itude?)?(dd|deg(rees)?|n|wgs)?|breite(ngrad)?",
    "longitude": "(x|site|decimal)?(lon|long|lng|longitude?)(dd|deg(rees)?|e|wgs)?|langengrad",
    "x": "(utm|map)?(x|easting)(coord(inate)?)?(k?m)?|utme(ast)?",
    "y": "(utm|map)?(y|northing)(coord(inate)?)?(k?m)?|utmn(orth)?",
    "habitat": "habitat(size|area|length)?(ha|k?m)?|(patch|site)(area|size)(ha|k?m)?|area(ha|k?m)",
    "cost": ".{0,12}costs?(usd|eur|gbp|cad)?",
}


def chosen_roles(frame: Frame, options: ImportOptions) -> dict[int, Role]:
    return {frame.find(name): role for name, role in options.roles}


def header_role(frame: Frame, column: int) -> Role | None:
    squashed = "".join(words.words_in(frame.own_name(column)))
    forms = {role: kind.header for role, kind in column_layers().items()} | _HEADERS
    role = next((each for each, form in forms.items() if re.fullmatch(form, squashed)), None)
    if role is None or (role == "age" and not gives_age(frame.own_name(column))):
        return None
    cells = frame.cells(column)
    if role in ("wild-count", "hatchery-count"):
        numbers = [n for text in cells.texts[:200] if (n := parse_number(text)) and n > 0]
        if text_is_percent(cells.texts) or (numbers and min(numbers) < 1 >= max(numbers)):
            return "wild-fraction" if role == "wild-count" else "hatchery-fraction"
    return role


def guess_roles(frame: Frame, columns: Iterable[int], chosen: dict[int, Role]) -> dict[int, Role]:
    """The chosen roles, and for each other role the first column that is headed so."""
    roles = dict(chosen)
    # A core area is the unit of assessment, and says more than the region around it.
    for column in sorted(columns, key=lambda c: not _ASSESSED.within(frame.own_name(c))):
        role = None if column in chosen else header_role(frame, column)
        taken = role in (chosen if role == "age" else roles).values()
        if role and not taken and _holds(frame, column, role):
            roles[column] = role
    return roles


def text_is_percent(texts: list[str]) -> bool:
    return any(text.endswith("%") for text in texts[:200])


def describe_roles(frame: Frame, roles: dict[int, Role]) -> list[str]:
    """Such as "catch from “CATCH”"."""
    columns = {role: [c for c in roles if roles[c] == role] for role in role_names()}
    return [f"{role_names()[r]} from {frame.titles(c, 3)}" for r, c in columns.items() if c]


def _holds(frame: Frame, column: int, role: Role) -> bool:
    cells = frame.cells(column)
    if role in ("group", "latitude", "longitude"):
        return cells.kind != "empty"
    only_codes = all(re.fullmatch(r"(-9+(\.0*)?)?", text) for text in cells.texts)
    return not only_codes and (cells.kind == "numbers" or text_is_percent(cells.texts))
