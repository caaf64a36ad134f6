"""The keys that give a comparison star, and the kinds of small offset."""

from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, SkyCoord
from astropy.time import Time

from ..almanac import Body
from ..errors import AmbiguityError, RangeError, UnitError, first_true, shorten, warn
from ..notation._sexagesimal import read_number, read_sexagesimal
from ..places import MeanPlace, apparent_place
from ..systems import System
from ..worksheet import Reduction
from . import _kinds as kinds
from ._arguments import clock, location, options, weather
from ._keys import Key
from .record import Record

# An old place and a new one of the same star agree far better than this.
_MISTAKEN = 30 * u.arcsec


def marked(description: str, limit: float, **how: Any) -> kinds.Kind:
    """Make a kind of small angle, whose bare figures could be minutes or degrees."""
    kind = kinds.angle(description, limit, **how)

    def read(text: str, context: kinds.Context) -> float:
        if read_sexagesimal(text, final_s="seconds")[1] is None:
            raise UnitError(f"{shorten(text)} needs its units: {description}.")
        return kind.read(text, context)

    return replace(kind, read=read, sexagesimal=False)


def _year(text: str, _: kinds.Context) -> float:
    if not 1500 < (year := read_number(text)) < 2200:
        raise RangeError(f"{shorten(text)} is not the year of a catalogue. Check it.")
    return year


def _per(description: str, **periods: u.UnitBase) -> kinds.Kind:
    angles = {"mas": u.mas, '"': u.arcsec, "″": u.arcsec, "arcsec": u.arcsec}
    return kinds.measure(
        description,
        {f"{a}/{p}": x / y for a, x in angles.items() for p, y in periods.items()},
    )


def _in_time_too(
    kind: kinds.Kind, description: str, **periods: u.UnitBase
) -> kinds.Kind:
    seconds = kinds.measure(
        description, {f"s/{p}": u.s / y for p, y in periods.items()}
    )

    def read(text: str, context: kinds.Context) -> float:
        try:
            return kind.read(text, context)
        except UnitError:
            rate = seconds.read(text, context) * seconds.unit
            return (rate * 15 * u.arcsec / u.s).to_value(kind.unit)

    return replace(kind, description=description, read=read)


ARC = marked('such as 14.058" or -1\' 43.5"', 2)
YEAR = kinds.Kind("a year, such as 1991.25", _year, u.one)
_YEARLY = _per('such as 59.32 mas/yr or 0.008 "/yr', yr=u.yr, year=u.yr)
_PERIODS = {"h": u.hour, "hour": u.hour, "min": u.min, "d": u.day, "day": u.day}
HOURLY = _per('such as -120 "/h', **_PERIODS)
HOURLY_IN_RA = _in_time_too(HOURLY, 'such as +17.4 s/h or 261 "/h', **_PERIODS)


def star_keys(name: str, what: str) -> tuple[Key, ...]:
    """Return the keys for a star's name, and for the observer's place of it."""
    return (
        Key(name, kinds.TEXT, f"{what}; any label if its place is given.", True, True),
        Key(
            f"{name} ra", kinds.HOURS, "Apparent, as the observer had it.", single=True
        ),
        Key(f"{name} dec", kinds.LATITUDE, "Likewise.", single=True),
    )


_CATALOG = tuple(
    Key(f"catalog {name}", kind, description, single=True)
    for name, kind, description in (
        ("ra", kinds.HOURS, "The star's place: in the ICRS, unless it has an equinox."),
        ("dec", kinds.LATITUDE, "Likewise."),
        ("epoch", YEAR, "Of that place: Julian in the ICRS, and else Besselian."),
        ("equinox", YEAR, "Of an old mean place, on the Struve–Peters constants."),
        ("pm ra", _YEARLY, "The proper motion, multiplied by cos δ."),
        ("pm dec", _YEARLY, "The proper motion in declination."),
        (
            "parallax",
            kinds.measure("such as 10.23 mas", {"mas": u.mas, '"': u.arcsec}),
            "The annual parallax.",
        ),
    )
)
STAR = (*star_keys("star", "The comparison star"), *_CATALOG)


def needs(record: Record, *names: str, cause: str) -> None:
    """Refuse a record that lacks keys which others have made necessary."""
    for name in names:
        if name not in record:
            raise AmbiguityError(f"it is missing, and {cause} needs it.", key=name)


def _catalog(record: Record) -> SkyCoord | None:
    """Return the star's place in a catalogue, if the record has one."""
    if not any(key.name in record for key in _CATALOG):
        return None
    needs(record, "catalog ra", "catalog dec", cause="a catalogue's place")
    data = options(record, ra="catalog ra", dec="catalog dec")
    old = "catalog equinox" in record
    if "catalog pm ra" in record or "catalog pm dec" in record or not old:
        # A century of motion is too much to leave out unasked.
        needs(record, "catalog pm ra", "catalog pm dec", cause="the star's motion")
        data |= options(record, pm_ra_cosdec="catalog pm ra", pm_dec="catalog pm dec")
    if "catalog parallax" in record:
        # A parallax that noise has made negative means only that the star is far.
        parallax = np.maximum(record["catalog parallax"], 0.01 * u.mas)
        data["distance"] = parallax.to(u.pc, u.parallax())
    parts = dict(
        zip(data, np.broadcast_arrays(*data.values(), subok=True), strict=True)
    )
    if old:
        equinox = record["catalog equinox"]
        epoch = record.get("catalog epoch", equinox)
        return SkyCoord(MeanPlace(**parts, equinox=equinox.value, obstime=epoch.value))
    needs(record, "catalog epoch", cause="a proper motion")
    epoch = Time(record["catalog epoch"].value, format="jyear")
    return SkyCoord(ICRS(**parts), obstime=epoch)


def adopted_star(record: Record, name: str = "star") -> Body:
    """Return a star, with whatever place the observer had for it."""
    return Body(record[name], **options(record, ra=f"{name} ra", dec=f"{name} dec"))


def reduce_with_star(
    function: Any, record: Record, system: System, *names: str
) -> Reduction:
    """Call a reduction on the star that the system prefers, with some keys."""
    catalog, adopted = _catalog(record), adopted_star(record)
    both = catalog is not None and ("star ra" in record or "star dec" in record)
    if both:
        needs(record, "star ra", "star dec", cause="the observer's place")
        adopted = replace(adopted, name="")  # the almanac need not know it
    historical = catalog is None or (both and system.almanac == "observer")
    result = function(
        star=adopted if historical else catalog,
        location=location(record),
        clock=clock(record),
        weather=weather(record),
        system=system,
        **options(record, "time", *names, weights="weight"),
    )
    if both:
        seen = apparent_place(catalog, result.obstime, system=system)
        given = SkyCoord(adopted.ra, adopted.dec)
        apart = np.atleast_1d(SkyCoord(seen.ra, seen.dec).separation(given))
        if (row := first_true(apart > _MISTAKEN)) is not None:
            warn(
                f"The observer's star is {apart[row].arcsec:.0f}″ from the "
                "catalogue's. Check that it is the same star, and that star ra and "
                "star dec are the apparent place."
            )
    return result
