"""Lanes' lengths from coordinates."""

from numbers import Real

import numpy as np

from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.formatting import listed

EARTH_RADIUS = {"km": 6371.0, "miles": 6371.0 / 1.609344}


def radius(road_factor: float, unit: str) -> float:
    """The road distance for one radian of a great circle."""
    if unit not in EARTH_RADIUS:
        raise InputError(f"distance_unit is {unit!r}. Use {listed([*EARTH_RADIUS], 'or')}.")
    if not (isinstance(road_factor, Real) and 0 < road_factor < np.inf):
        raise InputError(f"road_factor is {road_factor!r}. Give a number above 0, such as 1.3.")
    return float(road_factor * EARTH_RADIUS[unit])


def great_circle(one: Floats, other: Floats) -> Floats:
    """In radians, between rows of latitude and longitude, by the haversine formula."""
    (lat1, lon1), (lat2, lon2) = np.radians(one).T, np.radians(other).T
    across = np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    angle: Floats = 2 * np.arcsin(np.sqrt(np.clip(np.sin((lat2 - lat1) / 2) ** 2 + across, 0, 1)))
    return angle
