"""The azimuth of a mark, once the instant of each pointing is known (§§132, 134)."""

from typing import NamedTuple

import astropy.units as u
import numpy as np

from ...almanac.bodies import Targets
from ...corrections import Weather
from ...corrections.sequence import to_topocentric
from ...corrections.weather import air_at
from ...errors import (
    AmbiguityError,
    GeometryError,
    WeakGeometryWarning,
    collect_warnings,
    first_true,
    remark,
    warn,
)
from ...numerics._triangle import parallactic, to_horizon
from ...numerics.estimates import mean_of
from ...numerics.solving import solve
from ...systems import System
from ...time.scales import Instant
from ...time.sidereal import local_sidereal
from ...units import ARCSEC, TIME_SECOND, TURN, Floats, Site, dms, wrap
from ...worksheet import Reduction, Worksheet
from ...worksheet.steps import arcseconds, degrees, hours, time_seconds
from .._common import estimate, residual_table, with_freedom
from .._theodolite import mean_direction
from ._geometry import at_elongation, elongates, tilt_shift
from ._pointings import Pointings

# Nearer the zenith, an error of level is magnified more than five times.
_STEEP = np.radians(10)
# Refraction, dip and a semidiameter together show a body this far down.
_SET = np.radians(93)
_NEAR_ELONGATION = 1800 * TIME_SECOND
_DISCORDANT = 600 * ARCSEC


class _Seen(NamedTuple):
    """Where the centre of the body was in each row."""

    ra: np.ndarray
    dec: np.ndarray
    hour_angle: np.ndarray
    azimuth: np.ndarray  # geocentric
    displacement: np.ndarray  # of the azimuth, by diurnal aberration and parallax
    half_width: np.ndarray  # the semidiameter, in azimuth
    zenith: np.ndarray  # refracted


def _see(
    targets: Targets,
    instant: Instant,
    site: Site,
    weather: Weather | None,
    system: System,
) -> _Seen:
    places = targets.places(instant, system)
    hour_angle = wrap(local_sidereal(instant, site.longitude, system) - places.ra)
    _, azimuth = to_horizon(hour_angle, places.dec, site.latitude)
    seen = to_topocentric(
        hour_angle, places.dec, places.parallax, places.semidiameter, site, system
    )
    if (row := first_true(seen.zenith > _SET)) is not None:
        raise GeometryError(
            f"At this time the body is {dms(seen.zenith[row] - np.pi / 2)} below the "
            "horizon. Check the time, the clock, the date and day, and the site.",
            row=row,
            key="time",
        )
    if (row := first_true(seen.zenith <= seen.semidiameter + ARCSEC)) is not None:
        raise GeometryError(
            "The body is in the zenith, where it has no azimuth. Observe a lower one.",
            row=row,
            key="time",
        )
    # Refraction leaves the azimuth alone, and only scales the small corrections for
    # level and collimation. So any weather will do, as will any value near the horizon.
    with collect_warnings(silent=True):
        model, air = system.refraction, air_at(weather, site, instant.tt)
        raised = model.of_true(np.minimum(seen.zenith, np.radians(model.limit)), air)
    return _Seen(
        places.ra,
        places.dec,
        hour_angle,
        azimuth,
        wrap(seen.azimuth - azimuth),
        np.arcsin(np.sin(seen.semidiameter) / np.sin(seen.zenith)),
        seen.zenith - raised,
    )


def _from_south(azimuth: Floats) -> Floats:
    return degrees((azimuth + np.pi) % TURN)


def _note_azimuth(
    sheet: Worksheet, seen: _Seen, corrected: Floats, site: Site, stars: bool
) -> bool:
    """Set down the body's azimuth; say whether that was by way of its elongation."""
    if stars and elongates(seen.dec, site.latitude).all():
        star = at_elongation(seen.dec, site.latitude, np.sign(seen.hour_angle))
        early = star.hour_angle - seen.hour_angle
        if np.all((np.abs(early) < _NEAR_ELONGATION) & (seen.hour_angle != 0)):
            shift = wrap(star.azimuth - seen.azimuth)
            sheet.heading("The elongation")
            sheet.add("Hour angle at elongation, t₀", hours(star.hour_angle), 131, 291)
            sheet.add("Sidereal time, θ₀", hours(seen.ra + star.hour_angle), 131, 292)
            sheet.add("Zenith distance, z₀", degrees(star.zenith), 131, 291)
            sheet.add("Azimuth from the south, A₀", _from_south(star.azimuth), 131, 291)
            sheet.add("Interval, t₀ − t", time_seconds(early), 132, sign=True)
            sheet.add("Reduction, A₀ − A", arcseconds(shift), 131, 295, sign=True)
            sheet.add(
                "Circle at elongation, s", degrees((corrected + shift) % TURN), 132
            )
            return True
    west = degrees(-wrap(seen.azimuth))
    sheet.add("Azimuth west of north, A", west, 134, 302, sign=True)
    north = degrees((corrected - seen.azimuth) % TURN)
    sheet.add("Circle on the north point, S + A", north, 134, 303)
    return False


def _offsets(azimuths: np.ndarray, weight: np.ndarray) -> tuple[float, np.ndarray]:
    """Return a central row's azimuth, and the checked departures from it."""
    centre = mean_direction(azimuths, weight)
    origin = azimuths[np.where(weight > 0, np.abs(wrap(azimuths - centre)), 9).argmin()]
    offsets = wrap(azimuths - origin)
    size = np.abs(offsets) * (weight > 0)
    if (row := first_true(size > np.pi - np.radians(1))) is not None:
        raise AmbiguityError(
            "This row makes the azimuth 180° different from another. Read the mark and "
            "the body in the same face and by the same vernier, and give each row its "
            "own mark reading.",
            row=row,
            key="mark reading",
        )
    if size.max() > _DISCORDANT:
        remark(
            f"The rows disagree by {dms(size.max())}. Check the readings, the times "
            "and the limbs, and that the circle increases clockwise."
        )
    return float(origin), offsets


def _doubts(seen: _Seen, pointings: Pointings, both_faces: bool) -> None:
    if np.any(seen.zenith[pointings.weight > 0] < _STEEP):
        warn(
            "The body is within 10° of the zenith, where a small error of level or of "
            "time makes a large one in the azimuth (§128). Observe a lower body.",
            WeakGeometryWarning,
        )
    if not both_faces:
        remark(
            "The rows are not marked as being in both faces. Unless half of them are "
            "in each, the error of collimation is in the azimuth (§127)."
        )
    if np.any((pointings.level != 0) & (np.cos(seen.azimuth) < 0)):
        remark(
            "The level is the elevation of the left-hand end of the axis, which is the "
            "east end for a body in the south."
        )


def solve_azimuth(
    targets: Targets,
    pointings: Pointings,
    instant: Instant,
    site: Site,
    sheet: Worksheet,
    *,
    weather: Weather | None,
    system: System,
) -> Reduction:
    """Find the azimuth that each row gives, and combine the faces."""
    seen, weight = _see(targets, instant, site, weather, system), pointings.weight
    level = tilt_shift(pointings.level, seen.zenith)
    limb = -pointings.limb * seen.half_width
    corrected = pointings.reading + level + limb - seen.displacement
    azimuths = (pointings.mark - corrected + seen.azimuth) % TURN  # (299), (303)

    origin, offsets = _offsets(azimuths, weight)
    unknowns: dict[str, Floats] = {"azimuth": 1.0}
    if both_faces := np.ptp(pointings.face * (weight > 0)) == 2:
        # Solving for it keeps collimation out of the scatter, and out of the mean
        # when the faces are unequally observed.
        lever = 1 / np.sin(seen.zenith) - 1 / np.sin(pointings.mark_zenith)
        if lever.min() * lever.max() > 0:
            unknowns["collimation"] = pointings.face * lever
        else:  # a body that passes the mark's altitude would mimic an azimuth
            unknowns["face"] = pointings.face
    mean_of(offsets, weight)  # refuses weights that are all zero
    fit = solve(unknowns, offsets, weight)
    azimuth = (origin + fit.values["azimuth"]) % TURN
    _doubts(seen, pointings, both_faces)

    sheet.add("Right ascension, α", hours(seen.ra), 55)
    sheet.add("Declination, δ", degrees(seen.dec), 55, sign=True)
    sheet.add("Hour angle, t", hours(seen.hour_angle), 8, 41)
    sheet.add("Circle on the body", degrees(pointings.reading), 132)
    if np.any(pointings.level):
        sheet.add("Inclination, b", arcseconds(pointings.level), 128, sign=True)
        sheet.add("Level, y", arcseconds(level), 128, 288, sign=True)
    if np.any(limb):
        sheet.add("Semidiameter in azimuth", arcseconds(limb), 33, sign=True)
    stars = bool(np.all(targets.kinds == "star"))
    label = "Diurnal aberration, dA" if stars else "Diurnal aberration and parallax"
    sheet.add(label, arcseconds(-seen.displacement), 129, 290, precision=2, sign=True)
    sheet.add("Corrected circle, S", degrees(corrected % TURN), 134)
    elongated = _note_azimuth(sheet, seen, corrected, site, stars)

    def note(label: str, value: Floats) -> None:
        if elongated:
            sheet.add(f"{label} from the south, M", _from_south(value), 132, 299)
        else:
            west = degrees(-wrap(value))
            sheet.add(f"{label} west of north, N", west, 134, 303, sign=True)

    note("Mark", azimuths)
    sheet.heading("The azimuth")
    if both_faces:
        for name, sign in (("Direct", 1), ("Reversed", -1)):
            mean, _ = mean_of(offsets, weight * (pointings.face == sign))
            note(f"{name} mean", origin + mean)
    if "collimation" in unknowns:
        collimation = arcseconds(fit.values["collimation"])
        sheet.add("Collimation that would part them", collimation, 127, sign=True)
    note("Mean", azimuth)
    sheet.add("Azimuth from north through east", degrees(azimuth))

    angle = parallactic(seen.hour_angle, seen.dec, site.latitude)
    rate = np.cos(seen.dec) * np.cos(angle) / np.sin(seen.zenith)
    residuals = residual_table(
        arcseconds(-fit.residuals),
        weight,
        body=targets.names,
        body_azimuth=degrees(seen.azimuth),
        azimuth=degrees(azimuths),
        rate=u.Quantity(arcseconds(rate * TIME_SECOND)) / u.s,
    )
    return Reduction(
        "azimuth",
        system.name,
        {"azimuth": estimate(azimuth, fit.errors["azimuth"], degrees)},
        with_freedom(residuals, fit.degrees_of_freedom),
        sheet,
    )
