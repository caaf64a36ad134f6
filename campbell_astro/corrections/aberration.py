"""Diurnal aberration (§§36–39)."""

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, Longitude

from ..numerics import _vectors
from ..systems import DEFAULT, System, SystemLike, get_system
from ..units import (
    ARCSEC,
    Floats,
    QuantityLike,
    as_angle,
    as_longitude,
    keeps_masks,
    latitude_radians,
    radians,
)
from .atmosphere import to_true


def towards_east(
    angle: Floats,
    elevation: Floats,
    latitude: Floats,
    system: System,
    *,
    remove: bool = False,
) -> tuple[Floats, Floats]:
    """Displace a direction towards the east point, or undo that.

    The east point is at ``angle`` 90°, so the direction may be an azimuth and an
    altitude, or minus an hour angle and a declination.
    """
    speed = system.aberration.diurnal * ARCSEC * np.cos(latitude)
    shift = np.multiply.outer(speed, (0.0, 1.0, 0.0))
    move = _vectors.undisplace if remove else _vectors.displace
    return _vectors.to_angles(move(_vectors.to_vector(angle, elevation), shift))


@keeps_masks
def correct_aberration_hadec(
    hour_angle: QuantityLike,
    dec: QuantityLike,
    latitude: QuantityLike,
    *,
    to: str = "true",
    system: SystemLike = DEFAULT,
) -> tuple[Longitude, Angle]:
    """Correct an hour angle and declination for diurnal aberration (§§36–38).

    Equations (114) and (115) are the first order of the result.

    Parameters
    ----------
    hour_angle, dec : angle-like
        The direction; the hour angle positive to the west.
    latitude : angle-like
        The observer's.
    to : {"true", "apparent"}, optional
        Take the aberration out, or put it in.
    system : str or `~campbell_astro.systems.System`, optional
        The constant is 0″.31 in the historical systems (§38), and 0″.32 today.

    Returns
    -------
    hour_angle : `~astropy.coordinates.Longitude`
        The corrected hour angle.
    dec : `~astropy.coordinates.Angle`
        The corrected declination.

    Examples
    --------
    >>> hour_angle, _ = correct_aberration_hadec("0h", "0°", "0°")
    >>> format_angle(hour_angle, precision=3, trim=True)
    '0ˢ.021'
    """
    eastward, new_dec = towards_east(
        -radians(hour_angle, "hour_angle"),
        latitude_radians(dec, "dec"),
        latitude_radians(latitude, "latitude"),
        get_system(system),
        remove=to_true(to),
    )
    return as_longitude(-eastward, u.hourangle), as_angle(new_dec)


@keeps_masks
def correct_aberration_altaz(
    altitude: QuantityLike,
    azimuth: QuantityLike,
    latitude: QuantityLike,
    *,
    to: str = "true",
    system: SystemLike = DEFAULT,
) -> tuple[Angle, Longitude]:
    """Correct an altitude and azimuth for diurnal aberration, (118), (119) of §39.

    Parameters
    ----------
    altitude, azimuth : angle-like
        The direction; the azimuth from north through east.
    latitude, to, system
        As in `correct_aberration_hadec`.

    Returns
    -------
    altitude : `~astropy.coordinates.Angle`
        The corrected altitude.
    azimuth : `~astropy.coordinates.Longitude`
        The corrected azimuth.

    Examples
    --------
    >>> _, azimuth = correct_aberration_altaz("42°", "0°", "42°", to="apparent")
    >>> format_angle(azimuth, precision=2, trim=True)
    '0″.31'
    """
    new_azimuth, new_altitude = towards_east(
        radians(azimuth, "azimuth"),
        latitude_radians(altitude, "altitude"),
        latitude_radians(latitude, "latitude"),
        get_system(system),
        remove=to_true(to),
    )
    return as_angle(new_altitude), as_longitude(new_azimuth)
