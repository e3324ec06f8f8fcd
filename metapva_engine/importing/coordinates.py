"""Columns headed as latitude and longitude whose numbers show that they are something else."""

from collections.abc import Mapping

import numpy as np

from metapva_engine.importing.frame import Frame
from metapva_engine.importing.numbers import NEGATIVE_CODES
from metapva_engine.importing.options import Role
from metapva_engine.importing.values import decimal_mark, parse_degrees, parse_number
from metapva_engine.notices import Notice

# Degrees and minutes that are run together, as in 12330, stay under this. Metres seldom do.
LEAST_METRES = 20_000


def true_coordinate_roles(
    frame: Frame, roles: Mapping[int, Role], notices: list[Notice]
) -> dict[int, Role]:
    """The roles to change, where most latitudes would otherwise be impossible."""
    columns = {role: column for column, role in roles.items()}
    if "latitude" not in columns or "longitude" not in columns:
        return {}
    north, east = columns["latitude"], columns["longitude"]
    up, across, titles = _usual(frame, north), _usual(frame, east), frame.titles([north, east])
    if 90 < up <= 360 and across <= 90:
        notices.append(
            Notice(f"{titles} are swapped, since no latitude is over 90. They were put right.")
        )
        return {north: "longitude", east: "latitude"}
    if up > LEAST_METRES and across > LEAST_METRES and not {"x", "y"} & set(columns):
        notices.append(Notice(f"{titles} are too large for degrees, and were read as y and x."))
        return {north: "y", east: "x"}
    return {}


def _usual(frame: Frame, column: int) -> float:
    """The median size of the column's numbers, or NaN if it has none."""
    texts = frame.cells(column).texts[:2000]
    decimal = decimal_mark(texts) or "point"
    numbers = (parse_number(text, decimal) or parse_degrees(text) for text in texts)
    sizes = [abs(each) for each in numbers if each and each not in NEGATIVE_CODES]
    return float(np.median(sizes)) if sizes else np.nan
