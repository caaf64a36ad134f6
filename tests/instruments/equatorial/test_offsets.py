"""The re-reduction of an offset, and the book's first-order formulae."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK5, SkyCoord
from astropy.time import Time
from astropy.utils.masked import Masked
from equatorial_sky import Telescope, Wanderer
from sky import Sky, as_time, days

from campbell_astro.errors import AmbiguityError, GeometryError, RangeError, UnitError
from campbell_astro.instruments.equatorial import (
    differential_refraction,
    offset_from_position_angle,
    place_by_offset,
    position_angle_and_distance,
)

TARGET = 0.05  # arcseconds, required of the micrometers on a perfect sky
SKY, UT = Sky(-33.9, 18.5), days(1861.5)
FIXED = SKY.star_on(UT, 50, -35)
STAR = SkyCoord(
    FIXED.ra,
    FIXED.dec,
    distance=20 * u.pc,
    pm_ra_cosdec=300 * u.mas / u.yr,
    pm_dec=-500 * u.mas / u.yr,
    obstime=Time("J2016"),
)
BODY = Wanderer(SKY, FIXED, UT, (3000, -500), (80, 60), 0.3)


def printed(star=STAR, body=BODY, ut=UT):
    t, dec = body.hadec(ut) - SKY.hadec(star, ut)[:2]
    return as_time(ut), -t * u.deg, dec * u.deg, SKY.location


@pytest.mark.parametrize("system", ["iau2006", "struve-peters", "bessel", "newcomb"])
def test_a_modern_star_gives_the_astrometric_place_in_any_system(system):
    result = place_by_offset(STAR, *printed(), system=system)
    assert result.coord.separation(BODY.astrometric(UT)).arcsec < TARGET
    assert result.coord.isscalar
    assert result.coord.frame.name == "icrs"
    scalars = SkyCoord(result.icrs_ra.value, result.icrs_dec.value)
    assert scalars.separation(result.coord).arcsec < 1e-6
    mjd = (result.modified_julian_day.value + result.universal_time.value).value
    assert mjd == pytest.approx(UT + 51544.5, abs=1e-9)
    assert result.obstime.mjd == pytest.approx(mjd, abs=1e-9)


def test_the_geocentric_place_is_what_the_earths_centre_would_see():
    result = place_by_offset(STAR, *printed(), distance=0.3 * u.au, system="iau2006")
    astrom, origins = erfa.ufunc.apci13(result.obstime.tt.jd, 0.0)
    ra, dec = erfa.atciqz(*erfa.c2s(BODY._ray(UT, astrom)[1]), astrom)
    found = SkyCoord(result.geocentric_ra.value, result.geocentric_dec.value)
    assert found.separation(SkyCoord(ra - origins, dec, unit="rad")).arcsec < TARGET


def test_an_offset_of_mean_places():
    equator = FK5(equinox=Time("B1861"))
    body, star = (x.transform_to(equator) for x in (BODY.astrometric(UT), FIXED))
    offset = as_time(UT), body.ra - star.ra, body.dec - star.dec, SKY.location
    result = place_by_offset(FIXED, *offset, equinox=1861.0, system="iau2006")
    assert result.coord.separation(BODY.astrometric(UT)).arcsec < TARGET
    mistaken = place_by_offset(FIXED, *offset, system="iau2006")
    assert mistaken.coord.separation(result.coord).arcsec > TARGET
    assert any("no proper motion" in note for note in result.warnings)


def test_an_offset_that_still_has_refraction():
    body = Wanderer(SKY, FIXED, UT, (400, -500))
    east, north = Telescope(SKY).direct(FIXED, body, UT, UT) * u.arcsec
    in_ra = east / np.cos(-35 * u.deg + north / 2)
    result = place_by_offset(
        *(FIXED, as_time(UT), in_ra, north, SKY.location),
        measured_by="direct",
        weather=SKY.weather,
        system="iau2006",
    )
    assert result.coord.separation(body.astrometric(UT)).arcsec < TARGET


def test_many_nights_each_with_its_star():
    ut = UT + np.arange(3.0)
    stars = SKY.star_on(ut, 50, np.array([-35, -35.1, -35.2]))
    time, in_ra, in_dec, site = printed(stars, ut=ut)
    in_ra = Masked(in_ra, mask=[False, True, False])
    result = place_by_offset(stars, time, in_ra, in_dec, site)
    assert result.residuals["row"].tolist() == [0, 2]
    assert np.all(result.coord.separation(BODY.astrometric(ut[::2])).arcsec < TARGET)
    assert u.allclose(result.residuals["icrs_dec"], result.coord.dec)
    assert any("first row" in note for note in result.warnings)


@pytest.mark.parametrize(
    ("changes", "error", "key"),
    [
        ({"weather": SKY.weather}, AmbiguityError, "measured by"),
        ({"equinox": 1861, "measured_by": "direct"}, AmbiguityError, "equinox"),
        ({"equinox": [1861, 1862]}, AmbiguityError, "equinox"),
        ({"delta_ra": 12.0}, UnitError, "delta ra"),
        ({"delta_dec": 30 * u.deg}, RangeError, "delta dec"),
        ({"time": as_time(UT + 0.4)}, RangeError, "time"),
        ({"distance": -1 * u.au}, RangeError, "distance"),
    ],
)
def test_bad_offsets(changes, error, key):
    names = "time", "delta_ra", "delta_dec", "location"
    with pytest.raises(error) as caught:
        place_by_offset(STAR, **dict(zip(names, printed(), strict=True)) | changes)
    assert caught.value.key == key


# The book's formulae, as the errata correct them. They take the refraction to be
# κ tan z, which is within 2% of its rate of change at this altitude.
NORTH = Sky(42.0, 0.0)
T, DEC, PHI = np.radians([55.0, 30.0, 42.0])
Q = erfa.hd2pa(T, DEC, PHI)
TAN_Z = 1 / np.tan(erfa.hd2ae(T, DEC, PHI)[1])
KAPPA = erfa.refco(1005.0, 10.0, 0.5, 0.574)[0]


def corrections(wires, in_dec=200 * u.arcsec):
    return differential_refraction(
        *(T * u.rad, DEC * u.rad, "1m", in_dec, NORTH.location, NORTH.weather),
        measured_by="transits",
        wires=wires,
        system="iau2006",
    )


def test_316_is_for_wires_on_the_hour_circle_and_not_for_a_trail():
    aux = np.arctan(np.cos(T) / np.tan(PHI))
    in_dec = KAPPA * 200 / np.sin(DEC + aux) ** 2
    in_ra = in_dec * np.tan(T) * np.sin(aux) * np.cos(2 * DEC + aux) / np.cos(DEC) ** 2
    trailed = 2 * KAPPA * 200 * TAN_Z**2 * np.sin(Q) * np.cos(Q) / np.cos(DEC)
    for wires, expected in (("hour circle", in_ra), ("trail", trailed)):
        found = [x.arcsec for x in corrections(wires)]
        assert found == pytest.approx([expected, in_dec], abs=0.02 * in_dec)


@pytest.mark.parametrize("wires", ["trail", "hour circle"])
def test_331_with_its_sign_changed_and_332(wires):
    p, s = np.radians(20.0), 30.0
    result = position_angle_and_distance(
        *(p * u.rad, s),
        coincidence=0,
        revolution="1″",
        equator_reading="90°",
        rough_angle="0°",
        star=NORTH.star_on(UT, *np.degrees([T, DEC])),
        time=as_time(UT),
        location=NORTH.location,
        weather=NORTH.weather,
        wires=wires,
        system="iau2006",
    )
    zero = TAN_Z * np.sin(Q) * np.tan(DEC)
    if wires == "trail":
        zero = -(TAN_Z**2) * np.sin(Q) * np.cos(Q)
    turn = -KAPPA * (TAN_Z**2 * np.cos(p - Q) * np.sin(p - Q) + zero)
    assert result.position_angle.value.rad - p == pytest.approx(turn, abs=0.02 * KAPPA)
    stretch = s * KAPPA * (TAN_Z**2 * np.cos(p - Q) ** 2 + 1)
    assert result.distance.value.arcsec - s == pytest.approx(stretch, rel=0.02)


def test_refraction_broadcasts_and_keeps_masks():
    _, in_dec = corrections("trail", Masked([200, 1, -200] * u.arcsec, [0, 1, 0]))
    assert in_dec.mask.tolist() == [False, True, False]
    # To first order the correction is odd in the offset.
    assert in_dec.unmasked[0].value == pytest.approx(
        -in_dec.unmasked[2].value, rel=0.01
    )


@pytest.mark.parametrize("dec", [0, 60, -88.5])
def test_offsets_from_position_angles(dec):
    first = SkyCoord(0, dec, unit="deg")
    angles, arc = np.arange(10, 360, 50) * u.deg, 1000 * u.arcsec
    second = first.directional_offset_by(angles, arc)
    at_middle = first.directional_offset_by(angles, arc / 2).position_angle(second)
    for at, angle in (("star", angles), ("middle", at_middle)):
        in_ra, in_dec = offset_from_position_angle(first.dec, angle, arc, at=at)
        found = SkyCoord(in_ra, first.dec + in_dec)
        assert found.separation(second).arcsec.max() < 1e-6  # rounding


def test_a_pair_across_the_pole():
    with pytest.raises(GeometryError, match="two meanings"):
        offset_from_position_angle("89°59′", "10°", "5′")
