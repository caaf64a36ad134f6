"""The mean motions of the sun and moon: Newcomb's and Brown's, for 1900."""

from importlib.resources import files
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..units import ARCSEC, Floats

J2000 = 2_451_545.0
TROPICAL_YEAR = 365.242198781
JULIAN_YEAR = 365.25
_B1900 = 2_415_020.31352 - J2000


def data_lines(name: str) -> list[str]:
    """Return the lines of one of the models' tables, less its comments."""
    text = files(__package__).joinpath("data", name).read_text(encoding="utf-8")
    return [line for line in text.splitlines() if not line.startswith("#")]


def besselian_year(days: Floats) -> Floats:
    """Return the fictitious year, which begins at mean longitude 280° (§43)."""
    return 1900 + (days - _B1900) / TROPICAL_YEAR


def besselian_days(year: Floats) -> Floats:
    """Return the time of a Besselian epoch."""
    return _B1900 + (year - 1900) * TROPICAL_YEAR


def centuries(days: Floats) -> Floats:
    """Return Julian centuries from 1900 January 0, Greenwich mean noon."""
    return days / 36525 + 1


class Sun(NamedTuple):
    """The sun's orbit, on the mean ecliptic and equinox of date."""

    mean_longitude: Floats
    perigee: Floats
    eccentricity: Floats
    true_longitude: Floats


class Moon(NamedTuple):
    """The moon's mean orbit, on the mean ecliptic and equinox of date."""

    mean_longitude: Floats
    node: Floats
    anomaly: Floats


def sun(days: Floats) -> Sun:
    """Return the sun's elements, and its true longitude on the ellipse."""
    t = centuries(days)
    mean = polyval(t, (1006908.04, 129602768.13, 1.089)) * ARCSEC
    perigee = polyval(t, (1012395.00, 6189.03, 1.63)) * ARCSEC
    e = 0.01675104 - 0.0000418 * t
    anomaly = mean - perigee
    centre = 2 * e * np.sin(anomaly) + 1.25 * e**2 * np.sin(2 * anomaly)
    return Sun(mean, perigee, e, mean + centre)


def moon(days: Floats) -> Moon:
    """Return the moon's mean elements."""
    t = centuries(days)
    return Moon(
        polyval(t, (973562.99, 1732564379.31, -4.08)) * ARCSEC,
        polyval(t, (933059.79, -6962911.23, 7.48)) * ARCSEC,
        polyval(t, (1065976.59, 1717915856.79, 33.09)) * ARCSEC,
    )
