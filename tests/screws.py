"""Circles, levels and micrometers made of vectors, for the tests of Chapter V.

Directions are in the frame (north, east, up), and angles are in degrees.
"""

import erfa
import numpy as np

ARCSEC = np.radians(1 / 3600)
NORTH, EAST, UP = np.eye(3)


def direction(altitude, azimuth):
    return erfa.s2c(np.radians(azimuth), np.radians(altitude))


def turned(vector, axis, arcsec):
    """A vector turned from north towards east about UP, and likewise about others."""
    return erfa.trxp(erfa.rv2m(np.multiply.outer(arcsec * ARCSEC, axis)), vector)


def micrometer(star, sight, screw, revolution):
    """The reading on a star's image, in a focal plane square to the line of sight."""
    return 25 + erfa.pdp(star, screw) / erfa.pdp(star, sight) / (revolution * ARCSEC)


def bubble(tube, division, numbering, *, sense=1, zero=0.7, length=21.0):
    """The readings of the end towards which ``tube`` points, and of the other.

    ``sense`` is -1 for a level turned end for end.
    """
    towards = np.arcsin(erfa.pdp(tube, UP)) / ARCSEC / division
    ends = np.stack([towards + length / 2, towards - length / 2], axis=-1)
    sense = np.asarray(sense)[..., None]
    if numbering == "end":
        return 30 + zero + sense * ends
    return (ends + sense * zero) * [1, -1]


def circle_reading(pointing, eccentricity, phase):
    """Where an arm, pivoted off the centre, cuts a circle of unit radius."""
    pivot = eccentricity * ARCSEC * np.exp(-1j * np.radians(phase))
    arm = np.exp(1j * np.radians(pointing))
    along = (pivot * arm.conj()).real
    reach = np.sqrt(along**2 + 1 - abs(pivot) ** 2) - along
    return np.degrees(np.angle(pivot + reach * arm)) % 360


def upright_wire(sky, star, ut, middle, revolution, *, azimuth=0.0, level=0.0):
    """Readings of a transit instrument set on the meridian at the star's altitude.

    Its axis points ``azimuth`` seconds south of west, and ``level`` seconds up.
    """
    altitude, bearing = sky.altaz(star, middle)
    sight, west = direction(altitude, 180 * np.round(bearing / 180)), -EAST
    sight, west = (
        turned(turned(x, -UP, azimuth), -NORTH, level) for x in (sight, west)
    )
    return micrometer(direction(*sky.altaz(star, ut)), sight, west, revolution)


def level_wire(sky, star, ut, aim, revolution, *, sag=0.0):
    """Readings of a telescope set on ``aim`` that sinks by ``sag`` seconds.

    Also returns the direction of its level's tube, towards the northern end.
    """
    altitude, azimuth = aim
    altitude = altitude - sag / 3600
    sight, screw = direction(altitude, azimuth), direction(altitude + 90, azimuth)
    tube = direction(-sag / 3600, azimuth) * np.sign(np.cos(np.radians(azimuth)))
    return micrometer(direction(*sky.altaz(star, ut)), sight, screw, revolution), tube


def elongated(sky, ut, dec, west):
    """The star that is furthest in azimuth at ``ut``, found by search."""
    hours = np.linspace(0, 120, 24001) * (1 if west else -1)
    azimuth, _ = erfa.hd2ae(
        *np.radians([hours, dec + 0 * hours]), np.radians(sky.latitude)
    )
    return sky.star_on(ut, hours[np.abs(np.sin(azimuth)).argmax()], dec)


def assert_covers(estimates, truth, freedom):
    """Assert that the 68% interval of Student's t holds the truth that often."""
    from scipy import stats

    reach = stats.t.ppf(0.84, freedom)
    share = np.mean(
        [abs(x.value - truth) < reach * x.standard_error for x in estimates]
    )
    # Three standard deviations of a binomial share.
    assert abs(share - 0.68) < 3 * np.sqrt(0.68 * 0.32 / len(estimates)), share
