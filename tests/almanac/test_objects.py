import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord

from campbell_astro import MeanPlace
from campbell_astro.almanac import object_table, star
from campbell_astro.places import mean_place

# The last figures of the book are 0.1 minute of time and 1′; some are truncated.
LAST_FIGURE = 1 * u.arcmin
# Variables that the built-in stars have only by number.
NUMBERS = {
    "U Cephei": "HIP 4843",
    "U Ophiuchi": "HIP 84500",
    "ε Lyrae": "HIP 91919",
    "61 Cygni": "HIP 104214",
}


def test_the_list_is_whole_and_in_order():
    objects = object_table()
    assert len(objects) == 62
    assert isinstance(objects["coord"].frame, MeanPlace)
    assert objects["coord"].equinox.byear == 1900
    assert np.all(np.diff(objects["coord"].ra) > 0)
    stellar = np.char.endswith(objects["kind"], "star")
    assert np.array_equal(stellar, objects["designation"] == "")


def test_the_stars_are_where_hipparcos_puts_them():
    objects = object_table()
    stars = objects[(objects["designation"] == "") & (objects["note"] == "")]
    assert len(stars) == 33
    true = mean_place(star([NUMBERS.get(x, x) for x in stars["name"]]), 1900.0)
    assert np.all(abs(stars["coord"].dec - true.dec) < LAST_FIGURE)
    assert np.all(abs(stars["coord"].ra - true.ra) < 1.5 * LAST_FIGURE)


def test_the_corrected_nebula_is_at_its_modern_place():
    objects = object_table()
    found = objects[objects["designation"] == "NGC 3242"][0]["coord"].icrs
    assert found.separation(SkyCoord("10h24m46.1s -18d38m33s")) < LAST_FIGURE
