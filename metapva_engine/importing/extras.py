"""Optional columns as layers and site information. A bad value becomes a blank, with a notice."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.data.counts import SiteInfo
from metapva_engine.data.layers import LARGEST_COUNT, column_layers
from metapva_engine.importing import words
from metapva_engine.importing.ages import ages_in
from metapva_engine.importing.coordinates import true_coordinate_roles
from metapva_engine.importing.frame import Frame, combinations
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.numbers import NEGATIVE_CODES
from metapva_engine.importing.options import ImportOptions, Role
from metapva_engine.importing.repeats import Records
from metapva_engine.importing.roles import SITE_ROLES
from metapva_engine.importing.rows import is_among
from metapva_engine.importing.sheet import MOST_DETAILS
from metapva_engine.importing.sites import Sites
from metapva_engine.importing.values import (
    decimal_mark,
    is_blank,
    parse_degrees,
    parse_number,
    without_footnote,
)
from metapva_engine.notices import InputError, Notice

_SHARES: tuple[Role, ...] = ("wild-fraction", "hatchery-fraction")
_LIMITS: dict[Role, tuple[float, float]] = {
    **dict.fromkeys(_SHARES, (0, 1)),
    "latitude": (-90, 90),
    "longitude": (-180, 360),
    "x": (-LARGEST_COUNT, LARGEST_COUNT),
    "y": (-LARGEST_COUNT, LARGEST_COUNT),
    "habitat": (1e-9, LARGEST_COUNT),
    "cost": (1e-9, LARGEST_COUNT),
}
# Rounded shares need not add up to exactly one.
ROUNDING = 0.05


@dataclass(frozen=True)
class Extras:
    """Reads the optional columns of one frame, adding to `notices` as it goes."""

    frame: Frame
    roles: dict[int, Role]
    options: ImportOptions
    notices: list[Notice]
    _impossible: list[tuple[int, int]] = field(default_factory=list)

    def report(self) -> None:
        """Add one notice for all the impossible values that were met."""
        if cells := sorted(set(self._impossible)):
            frame = self.frame
            details = tuple(
                f"{frame.quote(*c)} under {frame.title(c[1])}" for c in cells[:MOST_DETAILS]
            )
            text = (
                f"{phrases.counted(len(cells), 'impossible value')} in optional columns became "
                f"unknown, such as {details[0]}. No count is affected."
            )
            self.notices.append(Notice(text, details=details))

    def layers(self, records: Records) -> dict[str, Floats]:
        """By their keys, those that need a table with one column of counts."""
        found: dict[str, Floats] = {}
        if (wild := self._wild_fraction(records)) is not None:
            found["wild_fraction"] = records.grid(wild, "mean", records.counts).clip(0, 1)
        for role, kind in column_layers().items():
            if (column := self.column(role)) is None:
                continue
            values = self.read(column)[records.rows]
            if kind.combined == "mean":
                found[kind.key] = records.grid(values, "mean", records.counts).clip(0, kind.largest)
            else:
                found[kind.key] = records.grid(values, self.options.duplicates)
        if self.column("age") is not None:
            shares = self._age_shares()[records.rows].T
            grids = [records.grid(each, "mean", records.counts) for each in shares]
            found["age_shares"] = np.stack(grids, axis=-1).clip(0, 1)
        return found

    def site_fields(self, site_of_row: Integers, sites: int) -> list[dict[str, Any]]:
        """For each site, the fields of SiteInfo that its rows give."""
        self.roles.update(true_coordinate_roles(self.frame, self.roles, self.notices))
        found: list[dict[str, Any]] = [{} for _ in range(sites)]
        for role in SITE_ROLES:
            if (column := self.column(role)) is None:
                continue
            cells = self.frame.cells(column)
            values = (
                cells.convert(lambda text: 0 if text else None)
                if role == "group"
                else self.read(column)
            )
            rows = np.flatnonzero(np.isfinite(values) & (site_of_row >= 0))
            owners, firsts = np.unique(site_of_row[rows], return_index=True)
            for site, row in zip(owners.tolist(), rows[firsts].tolist(), strict=True):
                found[site][role] = cells.text(row) if role == "group" else float(values[row])
            if combinations(site_of_row[rows], cells.codes[rows]) > len(owners):
                title = self.frame.title(column)
                self.notices.append(
                    Notice(f"{title} varies within a site. Its first value was used.")
                )
        return found

    def column(self, role: Role) -> int | None:
        return next((column for column, own in self.roles.items() if own == role), None)

    def read(self, column: int) -> Floats:
        cells, role = self.frame.cells(column), self.roles[column]
        decimal = decimal_mark(cells.texts[:2000]) or self.options.decimal or "point"

        def number(text: str) -> float | None:
            if is_blank(text) or is_among(self.options.missing, text):
                return math.nan
            value = parse_number(without_footnote(text.strip("%$€£ ")), decimal)
            if role in ("latitude", "longitude") and parse_number(text) is None:
                value = parse_degrees(text)
            return math.inf if value is None else value / 100 if text.endswith("%") else value

        values = cells.convert(number)
        kind = column_layers().get(role)
        low, high = _LIMITS.get(role, (0, kind.largest if kind else LARGEST_COUNT))
        if high == 1 or role == "cv":
            values = self._as_shares(column, values)
        bad = (values < low) | (values > high)
        self._blanked(column, bad & ~np.isin(values, NEGATIVE_CODES))
        if (coded := bad & np.isin(values, NEGATIVE_CODES)).any():
            code = cells.text(int(coded.argmax()))
            notice = Notice(f"In the optional columns, {code} was read as unknown.", "note")
            self.notices.extend([] if notice in self.notices else [notice])
        return np.where(bad, np.nan, values)

    def _as_shares(self, column: int, values: Floats) -> Floats:
        positive = values[np.isfinite(values) & (values > 0)]
        says_percent = words.Words("% percent(age)? pct").within(self.frame.names[column])
        if not positive.size or not (positive.max() if says_percent else np.median(positive)) > 1:
            return values
        self.notices.append(Notice(f"{self.frame.title(column)} was read as percentages.", "note"))
        return np.where(values > 0, values / 100, values)

    def _blanked(self, column: int, bad: Flags) -> None:
        self._impossible.extend((row, column) for row in np.flatnonzero(bad).tolist())

    def _wild_fraction(self, records: Records) -> Floats | None:
        for role in ("wild-fraction", "hatchery-fraction", "wild-count", "hatchery-count"):
            if (column := self.column(role)) is None:
                continue
            share = self.read(column)[records.rows]
            if role.endswith("count"):
                with np.errstate(divide="ignore", invalid="ignore"):
                    share = share / records.counts
                bad = np.zeros(len(self.frame.body), bool)
                bad[records.rows[share > 1 + 1e-3]] = True
                self._blanked(column, bad)
                share = np.where(share > 1 + 1e-3, np.nan, share)
            return share if role.startswith("wild") else 1 - share
        return None

    def _age_shares(self) -> Floats:
        """A row for each body row. The file may give shares, percentages or numbers at age."""
        columns = [column for column, role in self.roles.items() if role == "age"]
        ages, notation = ages_in([self.frame.own_name(column) for column in columns])
        if 0 in ages or (len(set(ages)) < len(ages) and not notation):
            titles = self.frame.titles(columns)
            raise InputError(f"Each of {titles} needs its own age in its header, as in “Age 4”.")
        if notation:
            text = (
                f"{self.frame.title(columns[0])} was read as age {ages[0]}, in {notation} notation."
            )
            self.notices.append(Notice(text, "note"))
        values = np.column_stack([self.read(column) for column in columns])
        sums = np.nansum(values, axis=1)
        if (sums > 0).any() and np.median(sums[sums > 0]) > 1 + ROUNDING:
            self.notices.append(Notice("Numbers at each age were turned into shares.", "note"))
            values = values / np.where(sums > 0, sums, np.nan)[:, None]
        for position, column in enumerate(columns):
            self._blanked(column, values[:, position] > 1 + 1e-9)
        values[(values > 1 + 1e-9).any(axis=1)] = np.nan
        shares = np.full((len(values), max(ages)), np.nan)
        for age in set(ages):
            own = values[:, np.array(ages) == age]
            shares[:, age - 1] = np.where(np.isnan(own).all(axis=1), np.nan, np.nansum(own, axis=1))
        # Where the given ages account for every spawner, the other ages had none.
        complete = np.abs(np.nansum(shares, axis=1) - 1) <= ROUNDING
        shares[complete] = np.nan_to_num(shares[complete])
        return shares


def site_information(extras: Extras, layout: Layout, sites: Sites) -> Sequence[SiteInfo]:
    """Each site's optional values, and its other names and IDs, by which a site table can join."""
    frame, first_rows = extras.frame, sites.first_rows.tolist()
    keys = [
        column
        for column in sorted(set(frame.columns) - {layout.year, *layout.counts, *layout.roles})
        if column in layout.site + layout.qualifiers
        or (words.SITE | words.IDENTIFIER).within(frame.own_name(column))
        if 2 * len(frame.cells(column).texts) > len(set(sites.names)) and column not in layout.by
        if not frame.cells(column).varies_within(sites.of_row + 1)
    ]
    keys = [] if keys == [*layout.site] == [*layout.site[:1]] else keys
    fields = extras.site_fields(sites.of_row, len(first_rows))
    if len(layout.site) > 1 and "group" not in layout.roles.values():
        # A site that takes two columns to name lies within the first, as a colony on an island.
        outer = frame.cells(layout.site[-2])
        if len(outer.texts) < len(set(sites.names)):
            pairs = zip(first_rows, fields, strict=True)
            fields = [{**own, "group": outer.text(row)} for row, own in pairs]
    return [
        SiteInfo(identifiers=tuple(frame.cells(column).text(row) for column in keys), **own)
        for row, own in zip(first_rows, fields, strict=True)
    ]
