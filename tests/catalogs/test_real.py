"""Yarnall's catalogue and the British Association's, where they are at hand."""

import astropy.units as u
import numpy as np
import pytest

from campbell_astro import annual_precession
from campbell_astro.catalogs import (
    catalog_coord,
    fit_systematic_errors,
    identify_constants,
    match_catalog,
    read_catalog,
)


@pytest.fixture(scope="module")
def yarnall(catalog_folder):
    return read_catalog(catalog_folder / "yarnall-1860.csv", equinox=1860)


def test_yarnall_used_struve_and_peters(yarnall):
    assert (len(yarnall), yarnall["dec"].mask.sum()) == (10972, 252)
    result = identify_constants(yarnall)
    assert (result.system, result.warnings) == ("struve-peters", ())
    miss = (
        abs(annual_precession(catalog_coord(yarnall))[0] - yarnall["precession_ra"])
        / 15
    )
    complete = miss.unmasked.value[~miss.mask]
    print(
        f"within 0.001 s: {np.mean(complete < 0.001):.2%}; suspects: "
        f"{len(result.suspects)}"
    )
    assert np.mean(complete < 0.001) > 0.97
    # Away from the pole, every miss of over 0.02 s is named as a misprint.
    gross = (miss.value > 0.021).filled(False) & (
        abs(yarnall["dec"]) < 80 * u.deg
    ).filled(False)
    assert gross.sum() > 10
    assert result.residuals["misprint"][gross].all()


def test_the_bac_used_bessel(catalog_folder):
    result = identify_constants(
        read_catalog(catalog_folder / "bac-1850.csv", equinox=1850)
    )
    assert (result.system, result.warnings) == ("bessel", ())
    assert (result.m.value.value, result.n.value.value) == pytest.approx(
        (46.060, 20.055), abs=0.001
    )


def test_yarnall_against_hipparcos(yarnall, hipparcos):
    matches = match_catalog(yarnall, hipparcos)
    matches = matches[~matches["separation"].mask]
    assert len(matches) > 7800
    fitted = np.random.default_rng(0).random(len(matches)) < 0.5
    left_out = fit_systematic_errors(matches[fitted]).apply(matches[~fitted])
    # Match afresh, so that the corrected places themselves are what is tested.
    after = match_catalog(left_out, hipparcos, radius=20 * u.arcsec)["separation"]
    before = np.median(matches["separation"].unmasked)
    print(f"{len(matches)} rows: {before:.3f}, then {np.median(after):.3f}")
    assert np.median(after) < 1.1 * u.arcsec
