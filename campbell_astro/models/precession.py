"""Precession (§§44–47)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import erfa
import numpy as np
from numpy.polynomial.polynomial import polyval

from ..numerics._vectors import rotation
from ..units import ARCSEC, Floats
from .elements import J2000, TROPICAL_YEAR, besselian_year, centuries


class Precession(ABC):
    """The motion of the mean equator and equinox."""

    @abstractmethod
    def orientation(self, tt: Floats) -> np.ndarray:
        """Return the rotation from the model's fixed axes to the mean equator."""

    @abstractmethod
    def mean_obliquity(self, tt: Floats) -> Floats:
        """Return the mean obliquity of the ecliptic."""

    def matrix(self, start: Floats, end: Floats) -> np.ndarray:
        """Return the rotation from one mean equator and equinox to another."""
        return self.orientation(end) @ self.orientation(start).mT

    def rates(self, tt: Floats) -> tuple[Floats, Floats]:
        """Return m and n of (131) and (132), in radians a tropical year."""
        year = self.matrix(tt - TROPICAL_YEAR / 2, tt + TROPICAL_YEAR / 2)
        spin = (year - year.mT) / 2
        return spin[..., 1, 0], spin[..., 2, 0]


@dataclass(frozen=True)
class FixedEclipticPrecession(Precession):
    """Precession in the form of (120): in arcseconds, and years from an epoch."""

    epoch: float
    obliquity: float  # ε₀
    constant: float  # the annual luni-solar precession
    luni_solar_square: float
    planetary: tuple[float, float]  # ϑ
    fixed_obliquity_square: float  # ε₁ − ε₀
    obliquity_change: tuple[float, float]  # ε − ε₀

    def orientation(self, tt: Floats) -> np.ndarray:
        """Turn from the fixed ecliptic through ψ, ε₁ and ϑ."""
        # Two of these make the triangle of §46, without the 0/0 of (122).
        t = besselian_year(tt) - self.epoch
        psi = self.constant * t + self.luni_solar_square * t**2
        epsilon = self.obliquity + self.fixed_obliquity_square * t**2
        theta = polyval(t, (0, *self.planetary))
        return (
            rotation(theta * ARCSEC, 2)
            @ rotation(-epsilon * ARCSEC, 0)
            @ rotation(-psi * ARCSEC, 2)
        )

    def mean_obliquity(self, tt: Floats) -> Floats:
        """Return ε of (120)."""
        t = besselian_year(tt) - self.epoch
        return polyval(t, (self.obliquity, *self.obliquity_change)) * ARCSEC


@dataclass(frozen=True)
class NewcombPrecession(Precession):
    """Newcomb's precession from 1850, with the figures of astropy's FK4 frames."""

    def orientation(self, tt: Floats) -> np.ndarray:
        """Turn from the equator of 1850 through ζ, θ and z."""
        t = (besselian_year(tt) - 1850) / 1000
        zeta = polyval(t, (0, 23035.545, 30.240, 17.995)) * ARCSEC
        z = polyval(t, (0, 23035.545, 109.480, 18.325)) * ARCSEC
        theta = polyval(t, (0, 20051.12, -42.65, -41.8)) * ARCSEC
        return rotation(-z, 2) @ rotation(theta, 1) @ rotation(-zeta, 2)

    def mean_obliquity(self, tt: Floats) -> Floats:
        """Return Newcomb's obliquity, 23°27′8″.26 in 1900."""
        return polyval(centuries(tt), (84428.26, -46.845, -0.0059, 0.00181)) * ARCSEC


@dataclass(frozen=True)
class ErfaPrecession(Precession):
    """IAU 2006 precession. Its fixed axes are those of the ICRS."""

    def orientation(self, tt: Floats) -> np.ndarray:
        """Return the matrix of frame bias and precession."""
        return erfa.ufunc.pmat06(J2000, tt)

    def mean_obliquity(self, tt: Floats) -> Floats:
        """Return the IAU 2006 obliquity."""
        return erfa.ufunc.obl06(J2000, tt)


STRUVE_PETERS = FixedEclipticPrecession(
    epoch=1800,
    obliquity=84474.22,  # (120) prints 51″.22, but §46 and (134) use 54″.22
    constant=50.3798,
    luni_solar_square=-0.0001084,
    planetary=(0.15119, -0.00024186),
    fixed_obliquity_square=0.00000735,
    obliquity_change=(-0.4738, -0.0000014),
)
BESSEL = FixedEclipticPrecession(
    epoch=1750,
    obliquity=84498.0,
    constant=50.37572,
    luni_solar_square=-0.0001217945,
    planetary=(0.17926, -0.0002660394),
    fixed_obliquity_square=0.00000984233,
    obliquity_change=(-0.48368, -0.00000272295),
)
NEWCOMB = NewcombPrecession()
IAU2006 = ErfaPrecession()
