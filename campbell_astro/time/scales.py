"""UT1 and TT for any date, with no download and no "dubious year".

Astropy passes from UT1 to TT through UTC, which did not exist before 1960 and is
not known far ahead. Outside the years of UTC, it is taken here to mean UT1.
"""

import contextlib
import functools
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.io.misc.yaml import AstropyDumper
from astropy.time import Time, TimeInfo
from astropy.utils import iers
from astropy.utils.masked import Masked

from ..errors import RangeError, UnitError, shorten, warn
from ..models.elements import J2000, JULIAN_YEAR
from ..models.rotation import spline_delta_t
from ..units import DAY, Floats, is_text, keeps_masks, mask_of

_UTC_BEGINS = 2_436_934.5 - J2000  # 1960
_IERS_BEGINS = 2_437_665.5 - J2000  # 1962
# Every supported astropy has tables up to 2025, so earlier UTC need not load them.
_SURELY_TABULATED = 2_460_676.5 - J2000
_TT_MINUS_TAI = 32.184


class Instant(NamedTuple):
    """UT1 and TT, in days from J2000.0."""

    ut: Floats
    tt: Floats

    @classmethod
    def from_ut(cls, ut: Floats) -> "Instant":
        """Complete a UT1."""
        return cls(ut, ut + _delta_t(ut) / DAY)

    @classmethod
    def from_tt(cls, tt: Floats) -> "Instant":
        """Complete a TT."""
        return cls(tt - _delta_t(tt - _delta_t(tt) / DAY) / DAY, tt)

    @classmethod
    def from_utc(cls, utc: Floats) -> "Instant":
        """Convert a UTC."""
        tt = _utc_to_tt(utc)
        return cls(np.where(utc < _UTC_BEGINS, utc, cls.from_tt(tt).ut), tt)

    def to_time(self) -> Time:
        """Return a Time that gives both scales correctly."""
        return _make_time(self.ut, "ut1")


@functools.cache
def _iers_table() -> tuple[np.ndarray, np.ndarray, float]:
    """Return the days and ΔT of astropy's bundled tables, and the last UT1 − UTC."""
    final, rapid = (
        iers.IERS_B.read(iers.IERS_B_FILE),
        iers.IERS_A.read(iers.IERS_A_FILE),
    )
    later = rapid["MJD"] > final["MJD"][-1]
    mjd, offset = (
        np.append(final[name].value, np.asarray(rapid[name].value)[later])
        for name in ("MJD", "UT1_UTC")
    )
    *date, _ = erfa.ufunc.jd2cal(erfa.DJM0, mjd)
    leap_seconds, _ = erfa.ufunc.dat(*date)
    return mjd + erfa.DJM0 - J2000, _TT_MINUS_TAI + leap_seconds - offset, offset[-1]


def _delta_t(ut: Floats) -> Floats:
    year = 2000 + ut / JULIAN_YEAR
    if np.any(year < -720):
        raise RangeError(
            f"ΔT is not known for the year {np.nanmin(year):.0f}, before 720 BC. "
            "Check the date."
        )
    if not np.any(ut >= _IERS_BEGINS - JULIAN_YEAR):
        return spline_delta_t(year)
    if np.any(year > 2101):
        warn(
            f"ΔT for the year {np.nanmax(year):.0f} is a guess, and may be minutes "
            "out. Check the date."
        )
    days, values, _ = _iers_table()
    # Beyond the tables, the tides lengthen the day as they have on average.
    ahead = np.maximum(ut - days[-1], 0) / (100 * JULIAN_YEAR)
    modern = np.interp(ut, days, values) + 32.5 * ahead**2
    # The spline is led into the tables over 1961, so that there is no jump.
    gap = values[0] - spline_delta_t(2000 + days[0] / JULIAN_YEAR)
    blend = np.maximum(1 + (ut - days[0]) / JULIAN_YEAR, 0)
    return np.where(ut < days[0], spline_delta_t(year) + gap * blend, modern)


def _utc_to_tt(utc: Floats) -> Floats:
    early = np.logical_not(utc >= _UTC_BEGINS)
    if np.all(early):
        return Instant.from_ut(utc).tt
    first, second, _ = erfa.ufunc.utctai(J2000, np.where(early, 0.0, utc))
    tt = (first - J2000) + second + _TT_MINUS_TAI / DAY
    if np.any(early):
        tt = np.where(early, Instant.from_ut(np.minimum(utc, _UTC_BEGINS)).tt, tt)
    if np.any(utc > _SURELY_TABULATED):
        days, _, offset = _iers_table()
        tt = np.where(utc > days[-1], Instant.from_ut(utc + offset / DAY).tt, tt)
    return tt


def to_utc(instant: Instant) -> Floats:
    """Return the UTC of an instant, in days from J2000.0."""
    early = np.logical_not(instant.ut >= _UTC_BEGINS)
    if np.all(early):
        return instant.ut
    tai = np.where(early, 0.0, instant.tt) - _TT_MINUS_TAI / DAY
    first, second, _ = erfa.ufunc.taiutc(J2000, tai)
    days, _, offset = _iers_table()
    late = instant.ut - offset / DAY
    utc = np.where(late > days[-1], late, (first - J2000) + second)
    return np.where(early, instant.ut, utc)


def utc_days(start: Floats, seconds: Floats) -> Floats:
    """Return the Julian UTC at which a clock shows some seconds after ``start``."""
    # ERFA squeezes a day with a leap second into one Julian day.
    whole, rest = np.divmod((start + 0.5) * DAY + seconds, DAY)
    year, month, day, *_ = erfa.ufunc.jd2cal(J2000, np.nan_to_num(whole))
    hour, minute = np.divmod(np.nan_to_num(rest // 60).astype(int), 60)
    first, second, _ = erfa.ufunc.dtf2d(
        b"UTC", year, month, day, hour, minute, rest % 60
    )
    plain = start + seconds / DAY
    return np.where(plain >= _UTC_BEGINS, (first - J2000) + second, plain)


def as_time(time: Time | str, name: str = "obstime") -> Time:
    """Return a Time, from one or from text that astropy reads; old dates are UT1."""
    if is_text(time):
        first = str(np.ravel(time)[0])
        before_utc = first[:4].isdigit() and first < "1960"
        with contextlib.suppress(ValueError):
            time = HistoricalTime(time, scale="ut1") if before_utc else Time(time)
    if not isinstance(time, Time) or time.scale == "local":
        raise UnitError(
            f"{name} must be an astropy Time on a named scale, not {shorten(time)}. "
            "Make one from a date and a clock reading with local_time.",
            key=name,
        )
    return time


def _days(time: Time) -> Floats:
    days = np.add(time.jd1 - J2000, time.jd2)
    mask = mask_of(time)
    return days if mask is None else np.where(mask, np.nan, days.unmasked)


def tt_of(time: Time, name: str = "obstime") -> Floats:
    """Return the TT of a Time, in days from J2000.0."""
    time = as_time(time, name)
    days = _days(time)
    if time.scale == "tt":
        return days
    if time.scale == "utc":
        return _utc_to_tt(days)
    if time.scale == "ut1":
        return Instant.from_ut(days).tt
    if time.scale in ("tdb", "tcb"):
        # Astropy's own route from these scales also passes through UTC.
        tdb = _days(Time(time, scale="tdb"))
        return tdb - _tdb_minus_tt(tdb)
    return _days(Time(time, scale="tt"))


def _tdb_minus_tt(days: Floats) -> Floats:
    return erfa.ufunc.dtdb(J2000, days, 0.0, 0.0, 0.0, 0.0) / DAY


def instant_of(time: Time, name: str = "obstime") -> Instant:
    """Return the UT1 and TT of a Time."""
    time = as_time(time, name)
    days = _days(time)
    if time.scale == "ut1":
        return Instant.from_ut(days)
    if time.scale == "utc":
        return Instant.from_utc(days)
    return Instant.from_tt(tt_of(time, name))


class _Info(TimeInfo):
    def _represent_as_dict(self, attrs: Any = None) -> dict[str, Any]:
        # Stored in a table it is a plain Time, which any astropy can read.
        plain = {"__class__": "astropy.time.core.Time"}
        in_table = self._serialize_context != "yaml"
        return super()._represent_as_dict(attrs) | (plain if in_table else {})


class HistoricalTime(Time):
    """A Time that changes between UT1, UTC and the uniform scales by ΔT."""

    info = _Info()

    def _on(self, scale: str) -> Time:
        if scale == self.scale:
            return self
        if scale not in ("ut1", "utc"):
            days = tt_of(self)
            if scale in ("tdb", "tcb"):
                days, start = days + _tdb_minus_tt(days), "tdb"
            else:
                start = "tt"
            time = _make_time(days, start)
            if scale != start:
                time = HistoricalTime(time, scale=scale)
        else:
            instant = instant_of(self)
            time = _make_time(instant.ut if scale == "ut1" else to_utc(instant), scale)
        time.format, time.precision = self.format, self.precision
        if self.location is None:
            return time
        return HistoricalTime(time, location=self.location)

    ut1 = property(lambda self: self._on("ut1"))
    utc = property(lambda self: self._on("utc"))
    tt = property(lambda self: self._on("tt"))
    tai = property(lambda self: self._on("tai"))
    tcg = property(lambda self: self._on("tcg"))
    tdb = property(lambda self: self._on("tdb"))
    tcb = property(lambda self: self._on("tcb"))


AstropyDumper.add_representer(
    HistoricalTime, lambda dumper, time: dumper.represent_data(Time(time))
)


def _make_time(days: Floats, scale: str) -> Time:
    missing = np.isnan(days)
    if missing.any():
        days = Masked(np.where(missing, 0.0, days), mask=missing)
    time = HistoricalTime(J2000, days, format="jd", scale=scale)
    time.format = "iso"
    return time


@keeps_masks
def delta_t(obstime: Time) -> u.Quantity:
    """Return ΔT, the excess of uniform time (TT) over the earth's (UT1).

    Up to 1961 it is the spline of Morrison, Stephenson, Hohenkerk and Zawilski
    (2021). From 1962 it comes from the IERS tables that are installed with astropy.
    After their end it is a prediction, rising as the square of the time by 32.5 s
    in the first century; past 2100 there is a warning.

    Parameters
    ----------
    obstime : `~astropy.time.Time`
        The instant, not before 720 BC. Before 1960, UTC is taken to mean UT1.

    Returns
    -------
    `~astropy.units.Quantity`
        In seconds.

    Examples
    --------
    >>> print(delta_t(Time("1891-05-01", scale="ut1")).round(1))
    -4.2 s
    """
    return _delta_t(instant_of(obstime).ut) * u.s
