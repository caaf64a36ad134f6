"""The mean or apparent place of any coordinate, with its proper motion."""

from typing import TypeAlias

from astropy.coordinates import ICRS, BaseCoordinateFrame, RadialDifferential, SkyCoord
from astropy.time import Time

from ..errors import AmbiguityError, UnitError, shorten
from ..systems import DEFAULT, SystemLike
from ..time.scales import tt_of
from ._stars import representation_of
from ._transforms import convert
from .frames import ApparentPlace, EpochLike, MeanPlace

#: A SkyCoord, or a frame with data.
Coordinate: TypeAlias = SkyCoord | BaseCoordinateFrame


def frame_of(coord: Coordinate) -> BaseCoordinateFrame:
    """Return the frame, with its data, of a coordinate."""
    frame = coord.frame if isinstance(coord, SkyCoord) else coord
    if not (isinstance(frame, BaseCoordinateFrame) and frame.has_data):
        raise UnitError(
            f"Expected a SkyCoord, not {shorten(coord)}. For a star by name, use "
            "campbell_astro.almanac.star."
        )
    return frame


def mean_frame_of(coord: Coordinate) -> MeanPlace:
    """Return the frame of a coordinate that must be a mean place."""
    frame = frame_of(coord)
    if not isinstance(frame, MeanPlace):
        raise UnitError(
            f"This needs a MeanPlace, not a place in {type(frame).__name__}. Convert "
            "it with mean_place(coord, equinox)."
        )
    return frame


def _moves(frame: BaseCoordinateFrame) -> bool:
    velocity = frame.data.differentials.get("s")
    return velocity is not None and not isinstance(velocity, RadialDifferential)


def _refer(coord: Coordinate, kind: type, **attributes: object) -> SkyCoord:
    frame, epoch = frame_of(coord), None
    if attributes["system"] is None:
        attributes["system"] = getattr(frame, "system", DEFAULT)
    if not isinstance(frame, MeanPlace | ApparentPlace):
        if _moves(frame):
            if getattr(coord, "obstime", None) is None:
                raise AmbiguityError(
                    "The star has a proper motion but no epoch. Give the SkyCoord an "
                    "obstime, such as 'J2000', or 'J1991.25' for Hipparcos.",
                    key="obstime",
                )
            epoch = tt_of(coord.obstime)
        if not isinstance(frame, ICRS):
            frame = frame.transform_to(ICRS())
    target = kind(**attributes)
    data = representation_of(convert(frame, target, epoch), frame)
    return SkyCoord(kind(data, copy=False, **attributes), copy=False)


def apparent_place(
    coord: Coordinate, obstime: Time, *, system: SystemLike | None = None
) -> SkyCoord:
    """Return the geocentric apparent place of a star (§§54–55).

    Proper motion, precession, nutation and aberration are applied to vectors, so
    the result holds at the poles. If the star has a distance, annual parallax is
    applied too. For the book's own formulae, see `apply_star_numbers`.

    Parameters
    ----------
    coord : `~astropy.coordinates.SkyCoord`
        The star, in any frame. With a proper motion it needs an ``obstime``.
    obstime : `~astropy.time.Time`
        The instant, or instants that broadcast against ``coord``.
    system : str or `~campbell_astro.systems.System`, optional
        By default that of ``coord``, or else ``"struve-peters"``.

    Returns
    -------
    `~astropy.coordinates.SkyCoord`
        In the frame `ApparentPlace`.

    Examples
    --------
    >>> star = SkyCoord(MeanPlace("9h12m3.671s", "37d15m48.43s", equinox=1891.0))
    >>> seen = apparent_place(star, Time("1891-03-17 03:09", scale="ut1"))
    >>> format_angle(seen.ra, unit=u.hourangle, precision=2)
    '9ʰ12ᵐ4ˢ.66'
    """
    return _refer(coord, ApparentPlace, obstime=obstime, system=system)


def mean_place(
    coord: Coordinate,
    equinox: EpochLike,
    *,
    obstime: EpochLike = None,
    system: SystemLike | None = None,
) -> SkyCoord:
    """Return the mean place of a star for an equinox, rigorously (§§46, 50, 51).

    Parameters
    ----------
    coord : `~astropy.coordinates.SkyCoord`
        The star, in any frame. With a proper motion it needs an ``obstime``.
    equinox : `~astropy.time.Time`, float or str
        The equinox wanted. A bare year is Besselian.
    obstime : `~astropy.time.Time`, float or str, optional
        The epoch wanted. By default a star with a proper motion is carried to the
        epoch of the equinox, and one without keeps its own.
    system : str or `~campbell_astro.systems.System`, optional
        By default that of ``coord``, or else ``"struve-peters"``.

    Returns
    -------
    `~astropy.coordinates.SkyCoord`
        In the frame `MeanPlace`.

    Examples
    --------
    >>> from campbell_astro.almanac import star
    >>> format_angle(mean_place(star("Rigel"), 1900.0).dec, precision=0)
    '−8°19′2″'
    """
    if obstime is None and not _moves(frame_of(coord)):
        obstime = getattr(coord, "obstime", None)
    return _refer(coord, MeanPlace, equinox=equinox, obstime=obstime, system=system)
