import astropy.units as u
import numpy as np
import pytest
from sky import Sky, days

from campbell_astro import Clock
from campbell_astro.almanac import star
from campbell_astro.instruments.surveyor import watch_time_of_passage

# The sky's passage has diurnal aberration, which is 0.021 s cos φ sec δ.
SECONDS = 0.1


@pytest.mark.parametrize("keeps", ["sidereal", "mean", "greenwich"])
@pytest.mark.parametrize(
    ("name", "culmination"), [("Sun", "upper"), ("Moon", "upper"), ("β Hydri", "lower")]
)
def test_against_the_sky(name, culmination, keeps):
    sky, ut = Sky(-34, 18.5), np.round(days(1890.3))
    body = star(name) if culmination == "lower" else name
    for _ in range(6):
        hour_angle = sky.hadec(body, ut)[0] - 180 * (culmination == "lower")
        ut -= ((hour_angle + 180) % 360 - 180) / 360
    clock, reading = sky.clock(ut, keeps, correction=-75.0, day="civil")
    found = watch_time_of_passage(
        name, sky.location, clock=clock, culmination=culmination, system="iau2006"
    )
    assert found.isscalar
    assert abs(found - reading[0]) < SECONDS * u.s


def test_a_rate_and_a_list_out_of_order():
    names, site = ["Vega", "Regulus", "Spica"], Sky(42, -84).location
    date = {"date": "1891 April 24", "day": "astronomical"}
    true = watch_time_of_passage(names, site, clock=Clock(**date, correction="0s"))
    clock = Clock(**date, correction="40s", rate=2 * u.s / u.hour, epoch="9h")
    shown = watch_time_of_passage(names, site, clock=clock)
    correction = 40 * u.s + 2 * u.s / u.hour * (shown - 9 * u.hour)
    assert u.allclose(shown + correction, true, rtol=0, atol=1e-3 * u.s)
