"""Sidereal time and mean time (§§12, 16–18)."""

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation, Longitude
from astropy.time import Time

from ..errors import AmbiguityError, choose, first_true
from ..models.rotation import SIDEREAL_RATE
from ..systems import DEFAULT, System, SystemLike, get_system
from ..units import (
    DAY,
    TIME_SECOND,
    TURN,
    Floats,
    QuantityLike,
    as_longitude,
    hms,
    keeps_masks,
    seconds,
    site_of,
)
from ._readings import reading_seconds
from .scales import Instant, instant_of


def local_sidereal(instant: Instant, longitude: Floats, system: System) -> Floats:
    """Return the local apparent sidereal time, in radians from 0 to 2π."""
    nutation, _ = system.nutation.angles(instant.tt)
    in_ra = nutation * np.cos(system.precession.mean_obliquity(instant.tt))
    return (system.time.apparent(*instant, in_ra) + longitude) % TURN


def since_day_began(
    sidereal: Floats, at_start: Floats, occurrence: str | None
) -> Floats:
    """Return the mean seconds from the start of a day to a sidereal time (§18)."""
    slack = 1e-4  # keeps the very start of the day from rounding into the day before
    first = ((sidereal - at_start + slack) % DAY - slack) / SIDEREAL_RATE
    second = first + DAY / SIDEREAL_RATE
    twice = second < DAY
    if occurrence is None and (row := first_true(twice)) is not None:
        wanted = np.broadcast_to(sidereal, np.shape(first)).flat[row]
        raise AmbiguityError(
            f"The sidereal time {hms(wanted % DAY)} occurs twice on this day (§18): "
            f"{hms(np.ravel(first)[row])} and {hms(np.ravel(second)[row])} of mean "
            "time after it begins. Say which with occurrence: first or second.",
            row=row if np.ndim(twice) else None,
            key="time",
        )
    later = choose(occurrence or "first", ("first", "second"), "occurrence") == "second"
    return np.where(twice & later, second, first)


@keeps_masks
def sidereal_time(
    obstime: Time,
    location: EarthLocation,
    *,
    kind: str = "apparent",
    system: SystemLike = DEFAULT,
) -> Longitude:
    """Return the local sidereal time (§11).

    Parameters
    ----------
    obstime : `~astropy.time.Time`
        The instant.
    location : `~astropy.coordinates.EarthLocation`
        The place. Polar motion is not applied.
    kind : {"apparent", "mean"}, optional
        The hour angle of the true equinox, as in the book, or of the mean.
    system : str or `~campbell_astro.systems.System`, optional
        The system of constants.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        In hours.

    Examples
    --------
    >>> noon = Time("1891-02-20 12:00", scale="ut1")
    >>> format_angle(sidereal_time(noon, EarthLocation(lon=0, lat=51.5)))
    '22ʰ0ᵐ31ˢ.8'
    """
    instant, system = instant_of(obstime), get_system(system)
    longitude = site_of(location).longitude
    if choose(kind, ("apparent", "mean"), "kind") == "mean":
        return as_longitude(system.time.mean(*instant) + longitude, u.hourangle)
    return as_longitude(local_sidereal(instant, longitude, system), u.hourangle)


@keeps_masks
def sidereal_interval(interval: QuantityLike) -> u.Quantity:
    """Convert an interval of mean time into sidereal time (§16).

    Parameters
    ----------
    interval : `~astropy.units.Quantity` or str
        A duration in mean time.

    Returns
    -------
    `~astropy.units.Quantity`
        The number of sidereal seconds in it.

    Examples
    --------
    >>> print(sidereal_interval(24 * u.hour).round(3))
    86636.555 s
    """
    return seconds(interval, "interval") * SIDEREAL_RATE * u.s


@keeps_masks
def mean_interval(interval: QuantityLike) -> u.Quantity:
    """Convert an interval of sidereal time into mean time (§16).

    Parameters
    ----------
    interval : `~astropy.units.Quantity` or str
        A duration in sidereal time.

    Returns
    -------
    `~astropy.units.Quantity`
        The number of mean seconds in it.

    Examples
    --------
    >>> print(mean_interval(24 * u.hour).round(3))
    86164.091 s
    """
    return seconds(interval, "interval") / SIDEREAL_RATE * u.s


def _at_local_noon(at_greenwich_noon: QuantityLike, location: EarthLocation) -> Floats:
    west = -site_of(location).longitude / TIME_SECOND
    noon = reading_seconds(at_greenwich_noon, "at_greenwich_noon")
    return noon + west * (SIDEREAL_RATE - 1)


@keeps_masks
def mean_to_sidereal(
    time: QuantityLike, location: EarthLocation, *, at_greenwich_noon: QuantityLike
) -> Longitude:
    """Convert mean time into sidereal time with an almanac's figure (§17).

    Without an almanac, use `local_time` and then `sidereal_time`.

    Parameters
    ----------
    time : `~astropy.units.Quantity` or str
        The local mean time, counted from noon.
    location : `~astropy.coordinates.EarthLocation`
        The place.
    at_greenwich_noon : angle-like
        The sidereal time at Greenwich mean noon of the same astronomical date.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        The local sidereal time.

    Examples
    --------
    >>> noon = "22h0m31s.75"
    >>> theta = mean_to_sidereal("11h45m20s.4", ann_arbor, at_greenwich_noon=noon)
    >>> format_angle(theta, precision=2)
    '9ʰ48ᵐ43ˢ.04'
    """
    elapsed = reading_seconds(time, "time", day="astronomical") * SIDEREAL_RATE
    theta = _at_local_noon(at_greenwich_noon, location) + elapsed
    return as_longitude(theta * TIME_SECOND, u.hourangle)


@keeps_masks
def sidereal_to_mean(
    time: QuantityLike,
    location: EarthLocation,
    *,
    at_greenwich_noon: QuantityLike,
    occurrence: str | None = None,
) -> u.Quantity:
    """Convert sidereal time into mean time with an almanac's figure (§18).

    Parameters
    ----------
    time : angle-like
        The local sidereal time.
    location, at_greenwich_noon
        As in `mean_to_sidereal`.
    occurrence : {"first", "second"}, optional
        Needed for the sidereal times that occur twice in the day.

    Returns
    -------
    `~astropy.units.Quantity`
        The local mean time, counted from noon.

    Examples
    --------
    >>> noon = "22h0m31s.75"
    >>> time = sidereal_to_mean("9h48m43s.04", ann_arbor, at_greenwich_noon=noon)
    >>> print(time.round(2))
    42320.4 s
    """
    start = _at_local_noon(at_greenwich_noon, location)
    return since_day_began(reading_seconds(time, "time"), start, occurrence) * u.s
