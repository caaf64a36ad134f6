"""The frames of mean and of apparent places (§42)."""

import contextlib
from typing import Any

import numpy as np
from astropy.coordinates import (
    Attribute,
    BaseCoordinateFrame,
    BaseRADecFrame,
    TimeAttribute,
    frame_transform_graph,
)
from astropy.time import Time

from ..errors import AmbiguityError, CampbellError, RangeError, shorten
from ..systems import DEFAULT, get_system
from ..time.scales import as_time

#: A Time, a Besselian year such as 1860.0, or text such as "B1860".
EpochLike = Any


def as_epoch(value: EpochLike, name: str) -> Time:
    """Return a Time, taking a bare year to be Besselian as old catalogues do."""
    if isinstance(value, Time):
        return value
    with contextlib.suppress(TypeError, ValueError):
        value = np.asanyarray(value).astype(float)
    if not (isinstance(value, np.ndarray) and value.dtype.kind == "f"):
        return as_time(value, name)
    if not np.all((value >= -720) & (value <= 4000)):
        raise RangeError(
            f"{name} cannot be {shorten(value)}. Give a year, such as 1860.0.", key=name
        )
    return Time(value, format="byear")


class _SystemAttribute(Attribute):
    """Holds a system by name if it can, so that a coordinate can go in a file."""

    def convert_input(self, value: Any) -> tuple[Any, bool]:
        system = get_system(value)
        with contextlib.suppress(CampbellError):
            if get_system(system.name) == system:
                return system.name, system.name != value
        return system, False


def _convert_epochs(attributes: dict[str, Any]) -> None:
    for name in ("equinox", "obstime"):
        if attributes.get(name) is not None:
            attributes[name] = as_epoch(attributes[name], name)


def needed(frame: BaseRADecFrame, name: str) -> Time:
    """Return a time of a frame that has no default."""
    if (time := getattr(frame, name)) is None:
        kind = type(frame).__name__
        example = "1860.0" if name == "equinox" else "time"
        raise AmbiguityError(
            f"{kind} needs its {name}. Pass it, as in {kind}({name}={example}).",
            key=name,
        )
    return time


class _Place(BaseRADecFrame):
    """What the two frames share."""

    def transform_to(self, new_frame: BaseCoordinateFrame) -> BaseCoordinateFrame:
        # Astropy refuses a velocity between two epochs, but these frames apply it.
        if type(self) in _OURS and type(new_frame) in _OURS:
            transform = frame_transform_graph.get_transform(type(self), type(new_frame))
            return transform(self, new_frame)
        return super().transform_to(new_frame)


class MeanPlace(_Place):
    """A place on the mean equator and equinox, as in a star catalogue (§42).

    In a historical system it contains the E-terms of aberration, as every
    catalogue before 1984 does. It meets the ICRS at its ``obstime``: the system's
    precession is undone from the equinox to that epoch, the E-terms are removed,
    and the modern precession does the rest. That takes the error of the old
    constant out of the place, and out of its proper motion.

    Parameters
    ----------
    ra, dec : `~astropy.units.Quantity`, optional
        The place. A ``distance``, ``pm_ra_cosdec``, ``pm_dec`` and
        ``radial_velocity`` may be given as for any astropy frame.
    equinox : `~astropy.time.Time`, float or str
        The equinox. A bare year is Besselian.
    obstime : `~astropy.time.Time`, float or str, optional
        The epoch of observation; by default the equinox.
    system : str or `~campbell_astro.systems.System`, optional
        The constants with which the place was reduced.

    Notes
    -----
    Between this frame and itself or `ApparentPlace`, a proper motion carries the
    star from one ``obstime`` to the other. Astropy's frames have no epoch, so a
    transformation to or from them leaves the star where it is; `mean_place` and
    `apparent_place` move it from any frame.

    Examples
    --------
    >>> polaris = SkyCoord(MeanPlace("0h43m42.11s", "87d59m41.11s", equinox=1755.0))
    >>> later = polaris.transform_to(MeanPlace(equinox=1900.0))
    >>> print(format_angle(later.ra, unit=u.hourangle), format_angle(later.dec))
    1ʰ22ᵐ13ˢ.9 88°46′26″.8
    """

    equinox = TimeAttribute(default=None)
    obstime = TimeAttribute(default=None, secondary_attribute="equinox")
    system = _SystemAttribute(default=DEFAULT)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        _convert_epochs(kwargs)
        has_data = (args and args[0] is not None) or kwargs.keys() & {"ra", "x", "data"}
        if has_data and kwargs.get("obstime") is None:
            # Stated outright, the epoch stays with a SkyCoord in other frames.
            kwargs["obstime"] = kwargs.get("equinox")
        super().__init__(*args, **kwargs)
        if self.has_data and type(self) in _OURS:
            needed(self, "equinox")


class ApparentPlace(_Place):
    """A geocentric place on the true equator and equinox, with aberration (§42).

    In the system ``"iau2006"`` it is astropy's `~astropy.coordinates.TETE`.

    Parameters
    ----------
    ra, dec : `~astropy.units.Quantity`, optional
        The place. A ``distance`` is from the earth's centre. A proper motion is
        as in a mean place, without the changes of aberration and nutation.
    obstime : `~astropy.time.Time`
        The instant.
    system : str or `~campbell_astro.systems.System`, optional
        The constants with which the place was reduced.

    Examples
    --------
    >>> time = Time("1891-03-17 03:09", scale="ut1")
    >>> seen = SkyCoord(ApparentPlace("9h12m4.656s", "37d15m53.05s", obstime=time))
    >>> format_angle(seen.transform_to(MeanPlace(equinox=1891.0)).dec)
    '37°15′48″.4'
    """

    obstime = TimeAttribute(default=None)
    system = _SystemAttribute(default=DEFAULT)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        _convert_epochs(kwargs)
        super().__init__(*args, **kwargs)
        if self.has_data and type(self) in _OURS:
            needed(self, "obstime")


# Not their offset frames, which astropy makes without attributes.
_OURS = (MeanPlace, ApparentPlace)
