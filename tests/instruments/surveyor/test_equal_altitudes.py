import astropy.units as u
import numpy as np
import pytest
from scipy.optimize import brentq
from sky import Sky, days

from campbell_astro.instruments.surveyor import time_by_equal_altitudes

SECONDS = 0.005  # what a reduction is required to meet on a perfect sky


@pytest.mark.parametrize(("latitude", "body"), [(42, None), (0, None), (-34, "Sun")])
def test_against_the_sky(latitude, body):
    sky, noon = Sky(latitude, 0), np.round(days(1891.2))
    body = body or sky.star_on(noon, 0, 12)
    first = noon - 0.12
    wire = sky.altaz(body, first)[0]
    second = brentq(lambda ut: sky.altaz(body, ut)[0] - wire, noon + 0.05, noon + 0.2)
    clock, times = sky.clock([first, second], "mean", correction=-54.0, known=False)
    result = time_by_equal_altitudes(
        body, *times, sky.location, clock=clock, system="iau2006"
    )
    assert abs(result.clock_correction.value + 54 * u.s) < SECONDS * u.s
