"""The transformations of coordinates of Chapter I.

Azimuths run from north through east, and hour angles from the meridian towards
the west. Every angle may be a Quantity or text for `~campbell_astro.parse_angle`.
"""

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, Longitude
from numpy.typing import ArrayLike

from .errors import choose_each
from .numerics import _triangle, _vectors
from .units import (
    QuantityLike,
    as_angle,
    as_longitude,
    keeps_masks,
    latitude_radians,
    radians,
    within,
    wrap,
)

__all__ = [
    "angular_distance",
    "azimuth_from_south",
    "azimuth_to_south",
    "ecliptic_to_equator",
    "equator_to_ecliptic",
    "equator_to_horizon",
    "horizon_to_equator",
    "hour_angle",
    "hour_angle_from_zenith_distance",
    "longitude_from_west",
    "longitude_to_west",
    "parallactic_angle",
    "parallactic_angle_from_horizon",
    "right_ascension",
]


@keeps_masks
def horizon_to_equator(
    altitude: QuantityLike, azimuth: QuantityLike, latitude: QuantityLike
) -> tuple[Longitude, Angle]:
    """Find the hour angle and declination of a point, by (4)–(6) of §4.

    Parameters
    ----------
    altitude, azimuth : angle-like
        The point; its azimuth from north through east.
    latitude : angle-like
        The observer's, north positive.

    Returns
    -------
    hour_angle : `~astropy.coordinates.Longitude`
        From 0h to 24h.
    dec : `~astropy.coordinates.Angle`
        The declination.

    Examples
    --------
    >>> t, dec = horizon_to_equator("32°10′15″.4", "103°5′6″.4", "42°16′48″")
    >>> print(format_angle(t), format_angle(dec))
    20ʰ9ᵐ31ˢ.6 12°29′55″.8
    """
    t, dec = _triangle.to_equator(
        np.pi / 2 - latitude_radians(altitude, "altitude"),
        radians(azimuth, "azimuth"),
        latitude_radians(latitude, "latitude"),
    )
    return as_longitude(t, u.hourangle), as_angle(dec)


@keeps_masks
def equator_to_horizon(
    hour_angle: QuantityLike, dec: QuantityLike, latitude: QuantityLike
) -> tuple[Angle, Longitude]:
    """Find the altitude and azimuth of a point, by (15)–(17) of §5.

    Parameters
    ----------
    hour_angle, dec : angle-like
        The point; its hour angle positive to the west.
    latitude : angle-like
        The observer's, north positive.

    Returns
    -------
    altitude : `~astropy.coordinates.Angle`
        The complement of the zenith distance.
    azimuth : `~astropy.coordinates.Longitude`
        From north through east.

    Examples
    --------
    >>> h, azimuth = equator_to_horizon("20h9m31s.6", "12°29′56″.4", "42°16′48″")
    >>> print(format_angle(h), format_angle(azimuth))
    32°10′15″.7 103°5′5″.8
    """
    zenith, azimuth = _triangle.to_horizon(
        radians(hour_angle, "hour_angle"),
        latitude_radians(dec, "dec"),
        latitude_radians(latitude, "latitude"),
    )
    return as_angle(np.pi / 2 - zenith), as_longitude(azimuth)


@keeps_masks
def parallactic_angle(
    hour_angle: QuantityLike, dec: QuantityLike, latitude: QuantityLike
) -> Longitude:
    """Find the angle at a star from the pole to the zenith, by (31), (32) of §6.

    Parameters
    ----------
    hour_angle, dec, latitude : angle-like
        As in `equator_to_horizon`.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        The position angle of the zenith: under 180° west of the meridian.

    Examples
    --------
    >>> format_angle(parallactic_angle("20h9m31s.6", "12°29′56″.4", "42°16′48″"))
    '312°25′33″.4'
    """
    return as_longitude(
        _triangle.parallactic(
            radians(hour_angle, "hour_angle"),
            latitude_radians(dec, "dec"),
            latitude_radians(latitude, "latitude"),
        )
    )


def parallactic_angle_from_horizon(
    altitude: QuantityLike, azimuth: QuantityLike, latitude: QuantityLike
) -> Longitude:
    """Find the parallactic angle from altitude and azimuth, (24), (25) of §6.

    Parameters
    ----------
    altitude, azimuth, latitude : angle-like
        As in `horizon_to_equator`.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        As from `parallactic_angle`.

    Examples
    --------
    >>> q = parallactic_angle_from_horizon("32°10′15″.4", "103°5′6″.4", "42°16′48″")
    >>> format_angle(q)
    '312°25′33″.7'
    """
    return parallactic_angle(*horizon_to_equator(altitude, azimuth, latitude), latitude)


@keeps_masks
def hour_angle_from_zenith_distance(
    zenith_distance: QuantityLike,
    dec: QuantityLike,
    latitude: QuantityLike,
    *,
    side: ArrayLike,
) -> Longitude:
    """Find when a star has a given zenith distance, by (38) of §7.

    Parameters
    ----------
    zenith_distance : angle-like
        The true zenith distance, free of refraction.
    dec, latitude : angle-like
        The star's declination and the observer's latitude.
    side : {"east", "west"} or array-like
        The side of the meridian on which the star is.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        The hour angle, from 0h to 24h.

    Raises
    ------
    ~campbell_astro.errors.GeometryError
        If the star never reaches that zenith distance.

    Examples
    --------
    >>> t = hour_angle_from_zenith_distance(
    ...     "48°54′35″", "19°44′52″", "42°16′47″", side="east"
    ... )
    >>> format_angle(t, precision=0)
    '20ʰ32ᵐ31ˢ'
    """
    west = choose_each(side, ("east", "west"), "side") == "west"
    zenith = radians(zenith_distance, "zenith_distance")
    t = _triangle.hour_angle_at(
        within(zenith, 0, 180, "zenith_distance"),
        latitude_radians(dec, "dec"),
        latitude_radians(latitude, "latitude"),
    )
    return as_longitude(np.where(west, t, -t), u.hourangle)


@keeps_masks
def hour_angle(sidereal_time: QuantityLike, ra: QuantityLike) -> Longitude:
    """Find the hour angle of a star, by (41) of §8.

    Parameters
    ----------
    sidereal_time, ra : angle-like
        The local sidereal time and the star's right ascension.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        From 0h to 24h, towards the west.

    Examples
    --------
    >>> format_angle(hour_angle("15h15m55s", "1h17m48s"))
    '13ʰ58ᵐ7ˢ.0'
    """
    theta = radians(sidereal_time, "sidereal_time", bare=u.hourangle)
    return as_longitude(theta - radians(ra, "ra", bare=u.hourangle), u.hourangle)


@keeps_masks
def right_ascension(sidereal_time: QuantityLike, hour_angle: QuantityLike) -> Longitude:
    """Find the right ascension of a star, by (40) of §8.

    Parameters
    ----------
    sidereal_time, hour_angle : angle-like
        The local sidereal time, and the star's hour angle, west positive.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        From 0h to 24h.

    Examples
    --------
    >>> format_angle(right_ascension("15h15m55s", "13h58m7s"))
    '1ʰ17ᵐ48ˢ.0'
    """
    theta = radians(sidereal_time, "sidereal_time", bare=u.hourangle)
    return as_longitude(theta - radians(hour_angle, "hour_angle"), u.hourangle)


def _tilt(longitude: np.ndarray, latitude: np.ndarray, angle: np.ndarray) -> tuple:
    vector = _vectors.to_vector(longitude, latitude)
    return _vectors.to_angles(_vectors.rotate(_vectors.rotation(angle, 0), vector))


@keeps_masks
def equator_to_ecliptic(
    ra: QuantityLike, dec: QuantityLike, obliquity: QuantityLike
) -> tuple[Longitude, Angle]:
    """Find the ecliptic longitude and latitude of a star, by (42)–(46) of §9.

    Parameters
    ----------
    ra, dec : angle-like
        The star.
    obliquity : angle-like
        The obliquity of the ecliptic, for the same equinox.

    Returns
    -------
    longitude : `~astropy.coordinates.Longitude`
        Eastward from the equinox.
    latitude : `~astropy.coordinates.Angle`
        North positive.

    Examples
    --------
    >>> lon, lat = equator_to_ecliptic("150°38′43″.5", "12°29′56″.4", "23°27′16″")
    >>> print(format_angle(lon), format_angle(lat))
    148°19′3″.6 0°27′40″.6
    """
    longitude, latitude = _tilt(
        radians(ra, "ra", bare=u.hourangle),
        latitude_radians(dec, "dec"),
        radians(obliquity, "obliquity"),
    )
    return as_longitude(longitude), as_angle(latitude)


@keeps_masks
def ecliptic_to_equator(
    longitude: QuantityLike, latitude: QuantityLike, obliquity: QuantityLike
) -> tuple[Longitude, Angle]:
    """Find the right ascension and declination of a point of the ecliptic (§9).

    Parameters
    ----------
    longitude, latitude : angle-like
        The ecliptic coordinates.
    obliquity : angle-like
        The obliquity of the ecliptic, for the same equinox.

    Returns
    -------
    ra : `~astropy.coordinates.Longitude`
        In hours.
    dec : `~astropy.coordinates.Angle`
        North positive.

    Examples
    --------
    >>> ra, dec = ecliptic_to_equator(90 * u.deg, 0 * u.deg, "23°27′16″")
    >>> print(format_angle(ra), format_angle(dec))
    6ʰ0ᵐ0ˢ.0 23°27′16″.0
    """
    ra, dec = _tilt(
        radians(longitude, "longitude"),
        latitude_radians(latitude, "latitude"),
        -radians(obliquity, "obliquity"),
    )
    return as_longitude(ra, u.hourangle), as_angle(dec)


@keeps_masks
def angular_distance(
    ra1: QuantityLike, dec1: QuantityLike, ra2: QuantityLike, dec2: QuantityLike
) -> Angle:
    """Find the distance between two stars, by (48)–(50) of §10.

    Parameters
    ----------
    ra1, dec1, ra2, dec2 : angle-like
        The two places, on one equator and equinox.

    Returns
    -------
    `~astropy.coordinates.Angle`
        From 0° to 180°, and accurate at both ends.

    Examples
    --------
    >>> format_angle(angular_distance("23h", "0°", "1h", "0°"))
    '30°0′0″.0'
    """
    arc, _ = _triangle.distance(
        radians(ra1, "ra1", bare=u.hourangle),
        latitude_radians(dec1, "dec1"),
        radians(ra2, "ra2", bare=u.hourangle),
        latitude_radians(dec2, "dec2"),
    )
    return as_angle(arc)


@keeps_masks
def azimuth_from_south(azimuth: QuantityLike) -> Longitude:
    """Convert an azimuth of the book (§2) to astropy's.

    Parameters
    ----------
    azimuth : angle-like
        From south through west.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        From north through east.

    Examples
    --------
    >>> format_angle(azimuth_from_south("283°5′6″.4"))
    '103°5′6″.4'
    """
    return as_longitude(radians(azimuth, "azimuth") + np.pi)


def azimuth_to_south(azimuth: QuantityLike) -> Longitude:
    """Convert an azimuth of astropy to the book's (§2).

    Parameters
    ----------
    azimuth : angle-like
        From north through east.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        From south through west.

    Examples
    --------
    >>> format_angle(azimuth_to_south(90 * u.deg))
    '270°0′0″.0'
    """
    return azimuth_from_south(azimuth)


@keeps_masks
def longitude_from_west(longitude: QuantityLike) -> Angle:
    """Convert a longitude of the book (§2) to astropy's.

    Parameters
    ----------
    longitude : angle-like
        Positive to the west of Greenwich.

    Returns
    -------
    `~astropy.coordinates.Angle`
        Positive to the east, within 180° of Greenwich.

    Examples
    --------
    >>> format_angle(longitude_from_west("5h34m55s"))
    '−83°43′45″.0'
    """
    return as_angle(wrap(-radians(longitude, "longitude")))


def longitude_to_west(longitude: QuantityLike) -> Angle:
    """Convert a longitude of astropy to the book's (§2).

    Parameters
    ----------
    longitude : angle-like
        Positive to the east of Greenwich.

    Returns
    -------
    `~astropy.coordinates.Angle`
        Positive to the west, in hours.

    Examples
    --------
    >>> format_angle(longitude_to_west(ann_arbor.lon), precision=2)
    '5ʰ34ᵐ55ˢ.14'
    """
    return longitude_from_west(longitude).to(u.hourangle)
