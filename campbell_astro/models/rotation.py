"""The rotation of the earth: sidereal time (§§11–12) and ΔT."""

import functools
from abc import ABC, abstractmethod
from dataclasses import dataclass

import erfa
import numpy as np
from numpy.polynomial.polynomial import polyval

from ..units import TIME_SECOND, TURN, Floats
from .elements import J2000, centuries, data_lines

#: Sidereal days in a mean solar day (§12).
SIDEREAL_RATE = 366.24222 / 365.24222


class SiderealTime(ABC):
    """The hour angle of the equinox at Greenwich."""

    @abstractmethod
    def mean(self, ut: Floats, tt: Floats) -> Floats:
        """Return the hour angle of the mean equinox."""

    def apparent(self, ut: Floats, tt: Floats, nutation_in_ra: Floats) -> Floats:
        """Return the hour angle of the true equinox, given Δψ cos ε."""
        return self.mean(ut, tt) + nutation_in_ra


@dataclass(frozen=True)
class MeanSun(SiderealTime):
    """Mean time plus the right ascension of the mean sun (§17), after Newcomb."""

    #: That right ascension in seconds of time, by powers of centuries from 1900.
    terms: tuple[float, ...] = (67125.836, 8640184.542, 0.0929)

    def mean(self, ut: Floats, tt: Floats) -> Floats:
        """Add the mean sun's hour angle to its right ascension."""
        return TURN * (ut % 1) + polyval(centuries(ut), self.terms) * TIME_SECOND


@dataclass(frozen=True)
class ErfaSiderealTime(SiderealTime):
    """IAU 2006 sidereal time, from the earth rotation angle."""

    def mean(self, ut: Floats, tt: Floats) -> Floats:
        """Call ERFA."""
        return erfa.ufunc.gmst06(J2000, ut, J2000, tt)

    def apparent(self, ut: Floats, tt: Floats, nutation_in_ra: Floats) -> Floats:
        """Add the complementary terms too."""
        return self.mean(ut, tt) + nutation_in_ra + erfa.ufunc.eect00(J2000, tt)


@functools.cache
def _spline() -> np.ndarray:
    return np.loadtxt(data_lines("delta_t.csv"), delimiter=",").T


def spline_delta_t(year: Floats) -> Floats:
    """Return TT − UT1 in seconds from −720 to 2019, after Morrison and others."""
    table = _spline()
    row = np.searchsorted(table[0, 1:], year, side="right")
    start, end, a3, a2, a1, a0 = (column[row] for column in table)
    x = (year - start) / (end - start)
    return ((a3 * x + a2) * x + a1) * x + a0
