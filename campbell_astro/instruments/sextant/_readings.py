"""From the reading of a sextant to the apparent zenith distance (§§71, 81)."""

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from ...corrections import dip
from ...errors import CampbellError, RangeError, choose_each, first_true
from ...units import QuantityLike, dms, radians, within, wrap
from ...worksheet import Worksheet
from ...worksheet.steps import arcseconds, degrees
from .._common import columns


def apparent_zenith(
    reading: QuantityLike,
    sheet: Worksheet,
    *,
    horizon: ArrayLike,
    eye_height: u.Quantity | None,
    index_correction: QuantityLike,
    eccentricity_correction: QuantityLike,
) -> np.ndarray:
    """Correct the readings for the instrument and the horizon, and note the steps."""
    sea = choose_each(horizon, ("artificial", "sea"), "horizon") == "sea"
    if sea.any() and eye_height is None:
        raise CampbellError(
            "A sea horizon needs the eye height, for the dip. Give it, as in 18 ft.",
            key="eye height",
        )
    small = (
        within(wrap(radians(value, name, bare=u.deg)), -2, 2, name)
        for name, value in (
            ("index correction", index_correction),
            ("eccentricity correction", eccentricity_correction),
        )
    )
    angle, index, eccentricity, sea, depression = columns(
        reading=radians(reading, "reading", bare=u.deg),
        index_correction=next(small),
        eccentricity_correction=next(small),
        horizon=sea,
        eye_height=radians(dip(eye_height), "dip") if sea.any() else 0.0,
    )
    corrected = angle + index + eccentricity
    altitude = np.where(sea, corrected - depression, corrected / 2)
    if (row := first_true((altitude < 0) | (altitude > np.pi / 2))) is not None:
        where = "below the horizon" if altitude[row] < 0 else "past the zenith"
        raise RangeError(
            f"The reading {dms(angle[row])} makes the altitude {dms(altitude[row])}, "
            f"which is {where}. Check it, and the horizon: an artificial one gives "
            "the double altitude.",
            row=row,
            key="reading",
        )
    sheet.add("Sextant reading, R", degrees(angle), 81)
    sheet.add("Index correction, I", arcseconds(index), 74, sign=True)
    sheet.add("Eccentricity, ε", arcseconds(eccentricity), 75, sign=True)
    if sea.any():
        sheet.add("Dip, −D", arcseconds(-depression * sea), 32, 103, sign=True)
    else:
        sheet.add("Double altitude, 2h′", degrees(corrected), 81, 182)
    sheet.add("Apparent altitude, h′", degrees(altitude), 81, 182)
    return np.pi / 2 - altitude
