"""A zenith telescope on the ERFA sky, made of rotated vectors."""

import astropy.units as u
import erfa
import numpy as np

REVOLUTION, DIVISION = 45.0, 1.3  # arcseconds
SIDEREAL_DAY = 0.99726957


def read(sky, stars, ut, north, rng):
    """The micrometer, increasing with zenith distance, and the two ends of the bubble.

    Rows 2i and 2i + 1 are a pair; ``north`` says which way each was pointed.
    """
    altitude, azimuth = np.radians(sky.altaz(stars, ut))
    seen = erfa.s2c(azimuth, altitude)  # north, east, up
    # The tube is clamped to the level near the mean zenith distance of the pair.
    mean = (np.pi / 2 - altitude).reshape(-1, 2).mean(axis=1)
    setting = np.repeat(mean + rng.normal(0, 3e-4, mean.size), 2)
    divisions = rng.uniform(-4, 4, ut.size)  # by which the north end is high
    tilt = np.radians(divisions * DIVISION / 3600)
    cradle = erfa.ry(-tilt, np.eye(3))  # its rows are its own north, east and up
    assert np.all(cradle[:, 0, 2] * divisions >= 0)
    turned = erfa.rz(np.where(north, 0, np.pi), cradle)
    across, _, along = erfa.rxp(erfa.ry(setting, turned), seen).T
    turns = 20 + np.degrees(np.arctan2(across, along)) * 3600 / REVOLUTION
    # The level has an error of its own, which turns with the instrument.
    bubble = divisions + np.where(north, 1.7, -1.7)
    return turns, 11 + bubble, 11 - bubble


def invented_pairs(sky, ut, zenith, rng, *, aside=40):
    """Fixed stars in pairs at some zenith distances, up to ``aside`` s off meridian."""
    count = 2 * len(zenith)
    north = (np.arange(count) + np.repeat(rng.integers(2, size=count // 2), 2)) % 2 == 0
    distance = np.repeat(zenith, 2) + rng.uniform(-0.15, 0.15, count)
    arc = sky.latitude + np.where(north, distance, -distance)
    lower = abs(arc) > 90
    dec = np.where(lower, np.sign(arc) * 180 - arc, arc)
    ut = ut + np.arange(count) / 200
    offset = rng.uniform(-aside, aside, count) / 240
    return sky.star_on(ut, 180 * lower + offset, dec), ut, north


def arguments(sky, stars, ut, north, rng):
    """What latitude_by_talcott needs besides the time, with a guess 20′ out."""
    turns, level_north, level_south = read(sky, stars, ut, north, rng)
    guess = type(sky)(sky.latitude - 1 / 3, sky.longitude, sky.height)
    return {
        "body": stars,
        "micrometer": turns,
        "location": guess.location,
        "pair": np.arange(ut.size) // 2,
        "revolution": REVOLUTION * u.arcsec,
        "increases_with": "zenith distance",
        "weather": sky.weather,
        "level_north": level_north,
        "level_south": level_south,
        "level_division": DIVISION * u.arcsec,
        "level_numbering": "middle",
        "system": "iau2006",
    }


def culminating(sky, stars, ut, lower):
    """The instants near ``ut`` at which ERFA has the stars on the meridian."""
    for _ in range(2):
        early = (180 * lower - sky.hadec(stars, ut)[0] + 180) % 360 - 180
        ut = ut + early / 360 * SIDEREAL_DAY
    return ut
