"""The places of the sun, moon, planets and bright stars, with no download."""

from .bodies import Body, body_table
from .ephemeris import use_ephemeris
from .objects import object_table
from .pages import apparent_place_page, star_number_page
from .stars import star, star_table

__all__ = [
    "Body",
    "apparent_place_page",
    "body_table",
    "object_table",
    "star",
    "star_number_page",
    "star_table",
    "use_ephemeris",
]
