"""The places of the sun, moon, planets and bright stars, with no download."""

from .bodies import Body, almanac_place
from .ephemeris import use_ephemeris
from .objects import object_table
from .stars import star, star_table

__all__ = [
    "Body",
    "almanac_place",
    "object_table",
    "star",
    "star_table",
    "use_ephemeris",
]
