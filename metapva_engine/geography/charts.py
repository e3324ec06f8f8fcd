"""The projections in which maps are drawn, on a sphere and in kilometres."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from metapva_engine.arrays import Flags, Floats
from metapva_engine.model.geometry import EARTH_RADIUS_KM
from metapva_engine.notices import require_range

KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
# Further than this from the centre, an azimuthal map stretches shapes by over a quarter.
WIDEST_DEGREES = 65


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, x: Floats, y: Floats) -> "Box":
        return cls(float(x.min()), float(y.min()), float(x.max()), float(y.max()))

    def mesh(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        """Points from edge to edge, with the top row first."""
        across = np.linspace(self.west, self.east, columns)
        x, y = np.meshgrid(across, np.linspace(self.north, self.south, rows))
        return x, y


@dataclass(frozen=True)
class Chart:
    """Azimuthal equidistant about a centre, or Kavrayskiy VII for a map of the world."""

    longitude: float
    latitude: float
    is_world: bool = False

    def __post_init__(self) -> None:
        require_range("The longitude of a map's centre", self.longitude, -180, 180)
        require_range("The latitude of a map's centre", self.latitude, -90, 90)

    @classmethod
    def around(cls, longitudes: Floats, latitudes: Floats) -> "Chart":
        """Centred on whole degrees, so that most edits leave the map as it is."""
        east = float(round(middle_longitude(longitudes)))
        north = float(round((latitudes.min() + latitudes.max()) / 2))
        centres = [(east, north), (0.0, math.copysign(90, north))]
        reaches = [kilometres_between(*each, longitudes, latitudes).max() for each in centres]
        best = int(reaches[1] < reaches[0])
        if reaches[best] <= WIDEST_DEGREES * KM_PER_DEGREE:
            return cls(*centres[best])
        # Places right round the world have no middle, and get the usual one.
        circle = abs(wrapped(longitudes - east)).max() > 170
        return cls(0.0 if circle else east, 0.0, is_world=True)

    def to_map(self, longitudes: ArrayLike, latitudes: ArrayLike) -> tuple[Floats, Floats]:
        return self.project(
            self.longitude + wrapped(np.subtract(longitudes, self.longitude)), latitudes
        )

    def project(self, longitudes: ArrayLike, latitudes: ArrayLike) -> tuple[Floats, Floats]:
        """For lines: those that run off one edge of the world do not come back at the other."""
        east, north = np.radians(np.subtract(longitudes, self.longitude)), np.radians(latitudes)
        if self.is_world:
            return EARTH_RADIUS_KM * east * _narrowing(north), EARTH_RADIUS_KM * north
        sine, cosine = self._tilt
        ring, height = np.cos(north), np.sin(north)
        across, towards = ring * np.sin(east), ring * np.cos(east)
        up = cosine * height - sine * towards
        aside = np.hypot(across, up)
        arc = np.arctan2(aside, sine * height + cosine * towards)
        stretch = EARTH_RADIUS_KM * arc / np.maximum(aside, 1e-300)
        return across * stretch, up * stretch

    def to_globe(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """Longitudes come within 180° of the centre's. Beyond the map's edge, they are at it."""
        across, up = np.divide(x, EARTH_RADIUS_KM), np.divide(y, EARTH_RADIUS_KM)
        if self.is_world:
            north = np.clip(up, -np.pi / 2, np.pi / 2)
            east = np.clip(across / _narrowing(north), -np.pi, np.pi)
        else:
            (sine, cosine), arc = self._tilt, np.hypot(across, up)
            shrink = np.sin(np.minimum(arc, np.pi)) / np.maximum(arc, 1e-300)
            depth = np.cos(np.minimum(arc, np.pi))
            north = np.arcsin(np.clip(depth * sine + up * shrink * cosine, -1, 1))
            east = np.arctan2(across * shrink, depth * cosine - up * shrink * sine)
        return self.longitude + np.degrees(east), np.degrees(north)

    def holds(self, x: Floats, y: Floats) -> Flags:
        """Whether these points of the map are within the edge of the world."""
        north = np.clip(y / EARTH_RADIUS_KM, -np.pi / 2, np.pi / 2)
        return np.asarray(abs(x) <= np.pi * EARTH_RADIUS_KM * _narrowing(north)) | (
            not self.is_world
        )

    def window(self, seen: Box) -> Box:
        """The degrees that cover a part of the map, short of the far side of the globe."""
        west, south, east, north = Box.around(*self.to_globe(*seen.mesh(17, 17)))
        room = 0.1 * max(north - south, 1e-6), 0.1 * (east - west)
        south, north = max(south - room[0], -90), min(north + room[0], 90)
        west, east = west - room[1], east + room[1]
        reach = 180
        if not self.is_world:
            for pole in (-90, 90):
                height = (pole - self.latitude) * KM_PER_DEGREE
                if seen.west <= 0 <= seen.east and seen.south <= height <= seen.north:
                    west, east, south, north = -540, 540, min(south, pole), max(north, pole)
            if abs(self.latitude) < 30:
                reach = 150
            elif self.latitude > 0:
                south = max(south, 15 - self.latitude)
            else:
                north = min(north, -15 - self.latitude)
        return Box(
            max(west, self.longitude - reach), south, min(east, self.longitude + reach), north
        )

    @property
    def _tilt(self) -> tuple[float, float]:
        return math.sin(math.radians(self.latitude)), math.cos(math.radians(self.latitude))


def wrapped(longitudes: ArrayLike) -> Floats:
    """From −180 to 180."""
    given = np.asarray(longitudes, dtype=float)
    return np.where(abs(given) <= 180, given, (given + 180) % 360 - 180)


def middle_longitude(longitudes: Floats) -> float:
    """Opposite the widest gap, so that places on both sides of the date line stay together."""
    ordered = np.sort(longitudes.ravel() % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return float(wrapped(ordered[gaps.argmax()] + gaps.max() / 2 + 180))


def kilometres_between(
    longitude: ArrayLike, latitude: ArrayLike, other_longitude: ArrayLike, other_latitude: ArrayLike
) -> Floats:
    north, other = np.radians(latitude), np.radians(other_latitude)
    turn = np.radians(np.subtract(other_longitude, longitude))
    chord = np.sin((other - north) / 2) ** 2 + np.cos(north) * np.cos(other) * np.sin(turn / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(chord, 0, 1))))


def degrees_text(value: float, sides: str, decimals: int = 4) -> str:
    """`sides` is "NS" or "EW"."""
    value = round(float(wrapped(value)), decimals)
    return f"{abs(value):.9g}°{sides[value < 0] * (value % 180 != 0)}"


def place_text(longitude: float, latitude: float) -> str:
    return f"{degrees_text(latitude, 'NS', 2)} {degrees_text(longitude, 'EW', 2)}"


def _narrowing(north: Floats) -> Floats:
    return np.asarray(1.5 * np.sqrt(1 / 3 - (north / np.pi) ** 2))
