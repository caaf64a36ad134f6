"""The differential formulae and the series, against ERFA's triangle."""

import astropy.units as u
import erfa
import numpy as np
import pytest

from campbell_astro.errors import GeometryError, RangeWarning
from campbell_astro.instruments.sextant import (
    circummeridian_latitude,
    latitude_error,
    time_error,
)


def altitude(hour_angle, dec, latitude):
    return (
        erfa.hd2ae(*(x.to_value(u.rad) for x in (hour_angle, dec, latitude)))[1] * u.rad
    )


@pytest.mark.parametrize("latitude", [-50, 0, 42] * u.deg)
def test_errors_are_those_that_keep_the_altitude(latitude):
    azimuth, error = [40, 130, 200, 310] * u.deg, 1 * u.arcsec
    t, dec = erfa.ae2hd(azimuth.to_value(u.rad), 0.6, latitude.to_value(u.rad)) * u.rad
    late = time_error(azimuth, latitude, altitude_error=error, latitude_error=2 * error)
    north = latitude_error(azimuth, latitude, altitude_error=error, time_error="0.2s")
    for moved in (
        altitude(t + late.value * 15 * u.arcsec, dec, latitude + 2 * error),
        altitude(t + 3 * u.arcsec, dec, latitude + north),
    ):
        # The second order is under 0″.001.
        assert np.abs(moved - 0.6 * u.rad - error).max() < 1e-3 * u.arcsec


@pytest.mark.parametrize(
    ("latitude", "dec", "lower"),
    [(42, 7, 0), (42, 75, 0), (-34, 10, 0), (0, -30, 0), (55, 70, 1), (-55, -70, 1)],
)
def test_series_near_the_meridian(latitude, dec, lower):
    t, dec, latitude = [-2, 0, 3] * u.deg, dec * u.deg, latitude * u.deg
    zenith = 90 * u.deg - altitude(t + lower * 180 * u.deg, dec, latitude)
    found = circummeridian_latitude(
        zenith, t, dec, latitude, culmination="lower" if lower else "upper"
    )
    # The third term, which is left out, reaches 0″.02 at 12 minutes.
    assert np.abs(found - latitude).max() < 0.03 * u.arcsec


def test_limits_of_the_formulae():
    t, dec, latitude = [10, 22, 42] * u.deg
    with pytest.warns(RangeWarning, match="series of §87"):
        circummeridian_latitude(
            90 * u.deg - altitude(t, dec, latitude), t, dec, latitude
        )
    with pytest.raises(GeometryError, match="on the meridian"):
        time_error("180°", "42°", altitude_error="1″")
