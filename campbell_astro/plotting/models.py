"""Pictures of how a historical model differs from the modern one."""

from typing import TYPE_CHECKING

import numpy as np

from ..comparison._differences import DIFFERENCES, Sample
from ..corrections.weather import MEAN_WEATHER, air_of
from ..errors import CampbellError, choose
from ..systems import DEFAULT, MODERN, System, SystemLike, get_system
from ..units import ARCSEC, TURN
from ._axes import BLUE, axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_IN_TIME = ["sidereal time", "obliquity", "nutation", "star-numbers"]
_OF_STARS = ["precession", "aberration", "apparent place", "proper motion"]
_MODELS = {
    "sky": _OF_STARS,
    "years": _IN_TIME + _OF_STARS,
    "zenith distance": ["refraction", "parallax"],
    "latitude": ["figure of the earth"],
}


def _difference(model: str, system: System, **given: np.ndarray | float) -> np.ndarray:
    middling = {"year": 1875.0, "ra": 0.0, "dec": 0.0, "latitude": 0.74, "zenith": 0.8}
    sample = Sample(*np.broadcast_arrays(*(middling | given).values()))
    if model != "refraction":
        return DIFFERENCES[model](system, sample) / ARCSEC
    # ERFA's two terms fail near the horizon, so the ray trace stands for it.
    old, new = (x.refraction for x in (system, get_system(MODERN)))
    air = air_of(MEAN_WEATHER)
    return (
        old.evaluate(sample.zenith, air) - new.evaluate(sample.zenith, air)
    ) / ARCSEC


def plot_model_difference(
    model: str,
    *,
    over: str | None = None,
    year: float = 1875.0,
    years: tuple[float, float] = (1800.0, 1900.0),
    system: SystemLike = DEFAULT,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a model's difference from ERFA.

    Parameters
    ----------
    model : str
        A model of `~campbell_astro.comparison.crosscheck`, such as ``"nutation"``.
        Precession is to 1900. Refraction is set against the ray trace. The bright spot
        on a map of the sky is the sun, which bends light in ERFA alone.
    over : {"sky", "years", "zenith distance", "latitude"}, optional
        What varies; by default the first of these that suits the model.
    year : float, optional
        The date of a map of the sky.
    years : tuple of float, optional
        The range of years. A model of star places is drawn as its rms over the sky.
    system : str or `~campbell_astro.systems.System`, optional
        The system of constants.
    ax : ``matplotlib.axes.Axes``, optional
        Where to draw.

    Returns
    -------
    ``matplotlib.axes.Axes``
        The axes.

    Examples
    --------
    >>> plot_model_difference("refraction").get_xlabel()
    'Apparent zenith distance (degrees)'
    """
    system = get_system(system)
    model = choose(
        model, list(dict.fromkeys(x for v in _MODELS.values() for x in v)), "model"
    )
    suitable = [name for name, models in _MODELS.items() if model in models]
    over = choose(over or suitable[0], list(_MODELS), "over")
    if over not in suitable:
        raise CampbellError(f"Draw {model} over {' or '.join(suitable)}, not {over}.")
    ax, label = axes(ax), "Difference (arcsec)"
    modern = "the ray trace" if model == "refraction" else "ERFA"
    title = f"{model.capitalize()}: {system.name} against {modern}"
    if over == "sky":
        hours, dec = np.linspace(0, 24, 73), np.linspace(-88, 88, 45)
        place = {"ra": hours * TURN / 24, "dec": np.radians(dec)[:, None]}
        miss = _difference(model, system, year=year, **place)
        mesh = ax.pcolormesh(
            hours, dec, miss, shading="gouraud", vmin=0, rasterized=True
        )
        ax.figure.colorbar(mesh, ax=ax, label=label)
        ax.set(xlim=(24, 0), xticks=range(0, 25, 4), xlabel="Right ascension (hours)")
        ax.set_ylabel("Declination (degrees)")
        ax.set_title(f"{title}, {year:g}", fontsize="medium")
        return ax
    if over == "years" and model in _OF_STARS:
        x, count = np.linspace(*years, 401), np.arange(24)
        # A spiral at the golden angle spreads a few stars evenly over the sky.
        place = {"ra": 2.39996 * count, "dec": np.arcsin((count + 0.5) / 12 - 1)}
        y = np.sqrt(
            np.mean(_difference(model, system, year=x[:, None], **place) ** 2, 1)
        )
        xlabel, label = "Year", "Difference, rms over the sky (arcsec)"
    elif over == "years":
        x = np.linspace(*years, 2001)
        y, xlabel = _difference(model, system, year=x), "Year"
    elif over == "latitude":
        x = np.linspace(-90, 90, 181)
        y, xlabel = (
            _difference(model, system, latitude=np.radians(x)),
            "Latitude (degrees)",
        )
    else:
        x = np.linspace(0, min(system.refraction.limit, 87), 349)
        y = _difference(model, system, zenith=np.radians(x))
        xlabel = "Apparent zenith distance (degrees)"
        if model == "refraction":
            label = f"{system.name} − ray trace (arcsec)"
    ax.axhline(0, color="black", linewidth=0.8)
    ax.plot(x, y, color=BLUE, linewidth=1)
    ax.set(xlabel=xlabel, ylabel=label)
    ax.set_title(title, fontsize="medium")
    return ax
