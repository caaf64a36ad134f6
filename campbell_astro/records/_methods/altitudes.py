"""Time and latitude by single altitudes with the sextant (§§81–87)."""

from typing import Any

import numpy as np

from ...almanac._designations import name_key
from ...errors import AmbiguityError, first_true
from ...instruments.sextant import latitude_by_altitude, time_by_altitude
from ...systems import System
from ...worksheet import Reduction
from .. import _kinds as kinds
from .._arguments import body, clock, location, options, weather
from .._keys import BODY, CLOCK, SITE, TIME, WEATHER, WEIGHT, Key, method, relax
from ..record import Record

LIMB = Key(
    "limb",
    kinds.choice("upper", "lower", "center", centre="center", u="upper", l="lower"),
    "Of the sun or moon; by default the centre.",
    blank=True,
)
SEXTANT = (
    Key(
        "reading", kinds.ANGLE, "With an artificial horizon, the double altitude.", True
    ),
    Key("horizon", kinds.choice("artificial", "sea"), "The kind of horizon.", True),
    Key("eye height", kinds.LENGTH, "Above the water, for a sea horizon."),
    Key("index correction", kinds.SMALL_ANGLE, "Added to the reading."),
    Key("eccentricity correction", kinds.SMALL_ANGLE, "Added to the reading."),
    LIMB,
)


def limbs(record: Record) -> np.ndarray | None:
    """Return the limbs. The cell may be blank for a star, but not for a disc."""
    if "limb" not in record:
        return None
    names, words = np.broadcast_arrays(record["body"], record["limb"])
    discs = [name for name in np.unique(names) if name_key(name) in ("sun", "moon")]
    if (row := first_true((words == "") & np.isin(names, discs))) is not None:
        raise AmbiguityError(
            "the cell is blank. Write upper, lower or center.", row=row, key="limb"
        )
    return np.where(words == "", "center", words)


def sextant_options(record: Record, system: System) -> dict[str, Any]:
    """Return the keyword arguments that every method of altitudes takes."""
    names = "horizon", "eye height", "index correction", "eccentricity correction"
    return options(record, *names, weights="weight") | {
        "clock": clock(record),
        "weather": weather(record),
        "limb": limbs(record),
        "system": system,
    }


@method(
    "time-by-altitude",
    *SITE,
    *CLOCK,
    *WEATHER,
    *BODY,
    TIME,
    *SEXTANT,
    Key(
        "side",
        kinds.choice("east", "west", e="east", w="west"),
        "Of the meridian; by default found from the clock and the altitudes.",
    ),
    WEIGHT,
)
def _time(record: Record, system: System) -> Reduction:
    """Find the ``clock_correction`` from single altitudes (§§81–83)."""
    return time_by_altitude(
        body(record),
        record["time"],
        record["reading"],
        location(record),
        **options(record, "side"),
        **sextant_options(record, system),
    )


@method(
    "latitude-by-altitude",
    *SITE,
    *relax(CLOCK, "clock"),
    *WEATHER,
    *BODY,
    *relax([TIME], "time"),
    *SEXTANT,
    Key(
        "culmination",
        kinds.choice("upper", "lower"),
        "Which passage of the meridian is meant, if there is no time.",
    ),
    WEIGHT,
)
def _latitude(record: Record, system: System) -> Reduction:
    """Find the ``latitude`` from altitudes on, near or off the meridian (§§84–87).

    With no ``time``, each altitude is taken to be on the meridian. With one, the
    ``clock`` and ``clock correction`` are needed.
    """
    if "time" in record and "clock" not in record:
        raise AmbiguityError(
            "it is missing. Say what the clock keeps: sidereal, mean, apparent, "
            "greenwich or utc.",
            key="clock",
        )
    return latitude_by_altitude(
        body(record),
        record.get("time"),
        record["reading"],
        location(record),
        **options(record, "culmination"),
        **sextant_options(record, system),
    )
