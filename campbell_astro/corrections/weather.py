"""The readings of the barometer and thermometers (§30)."""

from dataclasses import KW_ONLY, dataclass, field

import astropy.units as u
import numpy as np

from ..errors import RangeError, UnitError, first_true, remark, shorten
from ..models.elements import besselian_year
from ..models.refraction import MM_OF_MERCURY, Air
from ..units import Floats, QuantityLike, Site, to_unit

# Wider than any observatory or ship has recorded, and narrow enough to catch
# a figure given in the wrong unit.
LIMITS = {
    "barometer": (225.0, 825.0, "mm of mercury"),
    "temperature": (-90.0, 60.0, "°C"),
    "humidity": (0.0, 100.0, "%"),
}


def plausible(values: Floats, kind: str, name: str) -> Floats:
    """Return readings of the weather, having refused any that cannot be."""
    low, high, unit = LIMITS[kind]
    if (row := first_true((values < low) | (values > high))) is not None:
        raise RangeError(
            f"The {name} comes to {np.ravel(values)[row]:.4g} {unit}, outside the "
            f"{low:g} to {high:g} {unit} of any observatory. Check the figure and "
            "its unit.",
            row=row if np.ndim(values) else None,
            key=name,
        )
    return values


def _celsius(value: QuantityLike, name: str) -> Floats:
    return plausible(to_unit(value, u.deg_C, name), "temperature", name)


@dataclass(frozen=True, eq=False)
class Weather:
    """The state of the air, as the observer read it.

    Each reading may be one value, or an array with one for each observation.

    Parameters
    ----------
    barometer : `~astropy.units.Quantity`
        A length of mercury, or a pressure. A length in inches is taken to be read
        on an English brass scale, true at 62 °F, and any other on a metric one,
        true at 0 °C. Table I has a column for each; they differ by 0.03%.
    temperature : `~astropy.units.Quantity`
        The external thermometer.
    attached : `~astropy.units.Quantity`, optional
        The thermometer on a mercury barometer; by default the same as the external
        one. For an aneroid or a reading already reduced, give ``0 * u.deg_C``.
    humidity : float or `~astropy.units.Quantity`, optional
        Relative humidity, from 0 to 1. Only the ray trace uses it.

    Examples
    --------
    >>> weather = Weather(29.42 * u.imperial.inch, 22.3 * u.imperial.deg_F)
    >>> print(weather.pressure.round(1))
    996.8 hPa
    """

    barometer: u.Quantity
    temperature: u.Quantity
    _: KW_ONLY
    attached: u.Quantity | None = None
    humidity: QuantityLike = 0.5
    _air: Air = field(init=False, repr=False)

    def __post_init__(self) -> None:
        unit = getattr(self.barometer, "unit", None) or u.one
        temperature = _celsius(self.temperature, "temperature")
        attached = temperature
        if self.attached is not None:
            attached = _celsius(self.attached, "attached thermometer")
        if unit.is_equivalent(u.hPa):
            column = to_unit(self.barometer, u.hPa, "barometer") / MM_OF_MERCURY
            attached = 0.0  # a pressure is reduced already
        elif unit.is_equivalent(u.mm):
            column = to_unit(self.barometer, u.mm, "barometer")
        else:
            raise UnitError(
                f"barometer must be a length of mercury or a pressure, not "
                f"{shorten(self.barometer)}. Use u.imperial.inch, u.mm or u.hPa.",
                key="barometer",
            )
        percent = to_unit(self.humidity, u.percent, "humidity")
        air = Air(
            plausible(column, "barometer", "barometer"),
            np.bool_(unit == u.imperial.inch),
            attached,
            temperature,
            plausible(percent, "humidity", "humidity") / 100,
        )
        object.__setattr__(self, "_air", air)

    @property
    def pressure(self) -> u.Quantity:
        """The pressure, taking mercury to be under standard gravity."""
        return self._air.pressure * u.hPa

    @property
    def masked(self) -> bool:
        """Whether any reading is masked."""
        return bool(np.any(self.mask))

    @property
    def mask(self) -> np.ndarray:
        """Where a reading is masked."""
        return np.isnan(sum(self._air[:5]))


_FIFTY = 50 * u.imperial.deg_F
#: The mean state of the air for which Table II is made.
MEAN_WEATHER = Weather(29.5 * u.imperial.inch, _FIFTY, attached=_FIFTY)


def air_of(weather: Weather, days: Floats = None, latitude: Floats = 0.0) -> Air:
    """Return the air, with the season if a time in days from J2000.0 is given."""
    if not isinstance(weather, Weather):
        raise UnitError(
            f"weather must be a Weather, not {shorten(weather)}. Use "
            "Weather(barometer, temperature).",
            key="weather",
        )
    if days is None:
        return weather._air
    # The seasonal term was found at Pulkowa; the southern year is half a year on.
    season = (besselian_year(days) + 0.5 * (latitude < 0)) % 1
    return weather._air._replace(season=season)


def air_at(weather: Weather | None, site: Site, days: Floats) -> Air:
    """Return the air for a reduction, which says so if a mean state is assumed."""
    if weather is None:
        thinning = float(np.exp(-np.mean(site.height) / 8300))  # scale height at 50 °F
        weather = Weather(MEAN_WEATHER.barometer * thinning, _FIFTY)
        remark(
            "No barometer or temperature is given, so a mean atmosphere is used: "
            f"{weather.barometer.value:.1f} inches and 50 °F. The refraction may be "
            "10% out."
        )
    return air_of(weather, days, site.latitude)
