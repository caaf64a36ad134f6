"""Where a wire of a transit instrument meets a star's path (§92), on plain floats.

Angles are in radians. The constants are those of the instrument as it stands:

- ``azimuth``, a, is positive if the west end of the axis is too far south;
- ``level``, b, is positive if the west end is too high;
- ``collimation``, c, is positive if the wire looks east of the collimation plane.
  For a side wire it is c + i, and the caller changes its sign for clamp east.

``dec`` is always the true declination; ``lower`` marks a lower culmination. These
signs hold in both hemispheres.
"""

import numpy as np

from ...errors import GeometryError, first_true
from ...systems import System
from ...units import ARCSEC, Floats, dms, wrap


def over_pole(dec: Floats, lower: Floats) -> Floats:
    """Return δ, or 180° − δ at lower culmination."""
    return np.where(lower, np.pi - dec, dec)


def diurnal_aberration(latitude: Floats, system: System) -> Floats:
    """Return the 0ˢ.021 cos φ of (224)."""
    return system.aberration.diurnal * ARCSEC * np.cos(latitude)


def factors(
    dec: Floats, latitude: Floats, lower: Floats = False
) -> tuple[Floats, Floats, Floats]:
    """Return Mayer's A, B and C, by (222) and (234)."""
    dec = over_pole(dec, lower)
    zenith = latitude - dec
    secant = np.ones_like(zenith) / np.cos(dec)
    return np.sin(zenith) * secant, np.cos(zenith) * secant, secant


def axis(azimuth: Floats, level: Floats, latitude: Floats) -> tuple[Floats, Floats]:
    """Return Bessel's m and n exactly, by (215) and (216)."""
    up, south = np.sin(level), np.cos(level) * np.sin(azimuth)
    sin_n = up * np.sin(latitude) - south * np.cos(latitude)
    sin_m_cos_n = up * np.cos(latitude) + south * np.sin(latitude)
    return np.arctan2(sin_m_cos_n, np.cos(level) * np.cos(azimuth)), np.arcsin(sin_n)


def to_meridian(
    azimuth: Floats,
    level: Floats,
    collimation: Floats,
    dec: Floats,
    latitude: Floats,
    lower: Floats = False,
    aberration: Floats = 0.0,
) -> Floats:
    """Return τ, which added to the time on a wire gives the time of culmination.

    This is (217), with the ``aberration`` of `diurnal_aberration`.
    """
    m, n = axis(azimuth, level, latitude)
    turned = over_pole(dec, lower)
    # The star is thrown towards the east point, nearly along the axis.
    offset = np.sin(collimation) - aberration * np.cos(m) * np.cos(n)
    sine = np.tan(n) * np.tan(turned) + offset / (np.cos(n) * np.cos(turned))
    if (row := first_true(np.abs(sine) > 1)) is not None:
        raise GeometryError(
            f"A star at declination {dms(np.broadcast_to(dec, sine.shape).flat[row])} "
            "circles the pole without reaching the wire. Check the declination, the "
            "constants and the wire interval.",
            row=row if sine.ndim else None,
            key="dec",
        )
    return m + np.arcsin(sine)


def wire_hour_angle(
    azimuth: Floats,
    level: Floats,
    collimation: Floats,
    dec: Floats,
    latitude: Floats,
    lower: Floats = False,
    aberration: Floats = 0.0,
) -> Floats:
    """Return θ − α, from −π to π, for a star that is seen on a wire.

    α and ``dec`` are its apparent place, without diurnal aberration.
    """
    early = to_meridian(azimuth, level, collimation, dec, latitude, lower, aberration)
    return wrap(np.where(lower, np.pi, 0.0) - early)


def wire_offset(
    azimuth: Floats,
    level: Floats,
    hour_angle: Floats,
    dec: Floats,
    latitude: Floats,
    aberration: Floats = 0.0,
) -> Floats:
    """Return the collimation of the wire on which a star is seen at an hour angle.

    This undoes `wire_hour_angle`, at either culmination.
    """
    m, n = axis(azimuth, level, latitude)
    eastward = aberration * np.cos(m) - np.cos(dec) * np.sin(hour_angle + m)
    return np.arcsin(np.cos(n) * eastward - np.sin(n) * np.sin(dec))
