import dataclasses

import astropy.units as u
import pytest

from campbell_astro import get_system
from campbell_astro.comparison import crosscheck
from campbell_astro.models.rotation import MeanSun

CAMPBELL = get_system("struve-peters")


@pytest.mark.parametrize("system", ["bessel", "struve-peters", "newcomb", "iau2006"])
def test_every_model_is_within_its_bounds(system):
    table = crosscheck(system=system)
    assert len(table) == 12
    for row in table:
        assert row["low"] <= row["rms"] <= row["high"], row["model"]
    assert table["within"].all()
    assert (table["low"] > 0).sum() == (0 if system == "iau2006" else 10)


@pytest.mark.parametrize(
    ("change", "model"),
    [
        ({"obliquity": 84471.22 * u.arcsec}, "obliquity"),  # the misprint in (120)
        ({"aberration_constant": 20.49 * u.arcsec}, "aberration"),
        ({"nutation_constant": 9.32 * u.arcsec}, "nutation"),
        ({"precession_constant": 50.3898 * u.arcsec / u.yr}, "precession"),
        ({"flattening": 1 / 298.3}, "figure of the earth"),
        ({"equatorial_radius": 6378 * u.km}, "parallax"),
        ({"refraction": "comstock"}, "refraction"),
        (
            {"time": dataclasses.replace(MeanSun(), terms=(67125.863, 8640184.542))},
            "sidereal time",
        ),
    ],
)
def test_a_changed_constant_is_caught(change, model):
    table = crosscheck(system=CAMPBELL.replace(**change))
    assert model in table["model"][~table["within"]]
