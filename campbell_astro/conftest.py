"""The names that every docstring example may use without importing them."""

import sys
from collections.abc import Iterator
from typing import Any

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time

from campbell_astro.notation import format_angle, parse_angle


@pytest.fixture(autouse=True)
def _close_figures() -> Iterator[None]:
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace: dict[str, Any]) -> None:
    doctest_namespace.update(
        u=u,
        np=np,
        Time=Time,
        SkyCoord=SkyCoord,
        EarthLocation=EarthLocation,
        parse_angle=parse_angle,
        format_angle=format_angle,
        ann_arbor=EarthLocation(lon="-5h34m55.14s", lat="42d16m47s"),
    )
