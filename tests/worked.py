"""The results of the book's worked examples, and how a test is held to them.

book/examples.csv has each printed result, a value recomputed by a model from the
book's inputs, a tolerance that reflects the rounding of the printed work, and which
of the two values is the target: the recomputed one where the book has a slip.
"""

import csv
from pathlib import Path

import astropy.units as u
from astropy.coordinates import Angle, EarthLocation

with (Path(__file__).parent / "book" / "examples.csv").open() as file:
    EXAMPLES = {row["id"]: row for row in csv.DictReader(file)}

ANN_ARBOR = EarthLocation(lon="-5h34m55.14s", lat="42d16m47s")
INCH, FAHRENHEIT = u.imperial.inch, u.imperial.deg_F


def _quantity(text):
    """A figure of the table, with hours and seconds of time taken as angles."""
    number, _, unit = text.partition(" ")
    if not unit and text[-1].isalpha():
        return Angle(text)
    units = {
        "s": "15 arcsec",
        "s/yr": "15 arcsec/yr",
        "s/d": "15 arcsec/d",
        "s2": "225 arcsec2",
    }
    return float(number) * u.Unit(units.get(unit, unit))


def check(name, found):
    """Assert that a value meets a row; a duration counts as 15″ a second."""
    row = EXAMPLES[name]
    expected, tolerance = _quantity(row[row["target"]]), _quantity(row["tolerance"])
    found = u.Quantity(found)
    for power in (1, 2):
        if found.unit.is_equivalent(expected.unit * (u.s / u.deg) ** power):
            found = found * (15 * u.arcsec / u.s) ** power
            break
    miss = (found - u.Quantity(expected)).to(tolerance.unit)
    if miss.unit.is_equivalent(u.deg):
        miss = Angle(miss).wrap_at(180 * u.deg)
    assert abs(miss) <= tolerance, f"{name}: out by {miss:.5g}, allowed {tolerance:g}"
