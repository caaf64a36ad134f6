"""The exact formulae, against an axis and a star made as vectors by ERFA."""

import erfa
import numpy as np
import pytest

from campbell_astro.errors import GeometryError
from campbell_astro.instruments.transit import _geometry as geometry


@pytest.mark.parametrize("lower", [False, True])
def test_the_star_is_on_the_wire(lower):
    rng = np.random.default_rng(92)
    a, b, c = rng.uniform(-0.02, 0.02, (3, 500))
    dec, latitude = rng.uniform(-1.45, 1.45, (2, 500))
    speed = 1.5e-6 * np.cos(latitude)
    hour_angle = geometry.wire_hour_angle(a, b, c, dec, latitude, lower, speed)
    assert np.all((np.cos(hour_angle) < 0) == lower)

    west_end = erfa.s2c(1.5 * np.pi - a, b)
    star = erfa.s2c(*erfa.hd2ae(hour_angle, dec, latitude))
    star[:, 1] += speed
    # What is neglected is the aberration times c times the distance from the meridian.
    np.testing.assert_allclose(erfa.sepp(west_end, star), np.pi / 2 + c, 0, 2e-9)
    found = geometry.wire_offset(a, b, hour_angle, dec, latitude, speed)
    np.testing.assert_allclose(found, c, 0, 1e-14)  # rounding


def test_a_star_inside_the_wire_never_crosses_it():
    with pytest.raises(GeometryError, match="without reaching") as caught:
        geometry.to_meridian(0, 0, 0.001, np.radians([80, 89.99]), 0.7)
    assert caught.value.row == 1
