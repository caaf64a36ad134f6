"""
Where was Eros in 1898?
=======================

On 1898 November 11, three months after Eros was discovered, W. J. Hussey measured
it against a faint star with the 12-inch refractor of the Lick Observatory. Campbell
prints the readings in §155. This page takes them to a place in the ICRS and a
universal time, which is what a program for orbits needs.
"""

# %%
# The readings
# ------------
# Hussey measured the difference of declination, then that of right ascension, then
# the declination again. His chronometer kept sidereal time, and his day began at
# noon. The book gives no longitude or height, so these are modern.

import astropy.units as u
import matplotlib.pyplot as plt
from astropy.coordinates import Distance, EarthLocation, SkyCoord
from astropy.time import Time

from campbell_astro import ApparentPlace, Clock, Weather
from campbell_astro.almanac import Body
from campbell_astro.instruments.equatorial import place_by_micrometer

readings = {
    "time": ["22h48m21.0s", "22h52m22.7s", "22h56m27.2s"],
    "micrometer": [55.007, 67.180, 55.228],
    "direction": ["north", "west", "north"],
    "coincidence": 46.650,
    "revolution": 14.058 * u.arcsec,
    "location": EarthLocation(lon="-8h6m34.3s", lat="37d20m26s", height=1283 * u.m),
    "clock": Clock(
        "1898 Nov 11", keeps="sidereal", day="astronomical", correction="+2m 53.7s"
    ),
    "weather": Weather(25.8 * u.imperial.inch, 55 * u.imperial.deg_F),
    "distance": 1.225 * u.au,
}

# %%
# As Campbell reduced them
# ------------------------
# He took the star, DM −4°5413, from the Karlsruhe observations.

karlsruhe = Body("DM -4°5413", ra="21h13m10.63s", dec="-4d6m10.9s")
then = place_by_micrometer(karlsruhe, **readings)
print(then.worksheet)

# %%
# The book's geocentric place is 21ʰ12ᵐ50ˢ.50, −4°4′7″.1. The declination agrees,
# and the right ascension is a whole second of time less than ours: the book takes
# 19ˢ.30 from 13ᵐ10ˢ.63 and gets 12ᵐ50ˢ.33.
#
# With today's star
# -----------------
# The star is HIP 105183. It is too faint for the built-in list, so here is its
# entry in the Hipparcos new reduction. An entry from Gaia is given in the same way.

hipparcos = SkyCoord(
    ra=319.61270208 * u.deg,
    dec=-3.68021204 * u.deg,
    distance=Distance(parallax=10.23 * u.mas),
    pm_ra_cosdec=59.32 * u.mas / u.yr,
    pm_dec=4.96 * u.mas / u.yr,
    obstime=Time("J1991.25"),
)
now = place_by_micrometer(hipparcos, **readings, system="iau2006")
print(now.obstime.iso, "UT1")
print(now.coord.to_string("hmsdms", precision=2))

# %%
# That is the answer. It is topocentric and astrometric: refraction and aberration
# are out of it, and the orbit program supplies the parallax and the light-time.
#
# What would have gone wrong?
# ---------------------------
# Compare it with three other places that one might have used: the printed one, the
# printed one with its slip mended, and the one from the star without its proper
# motion. The first two are geocentric, so they are 5″ out if taken as seen from Lick.


def printed(ra):
    return SkyCoord(ApparentPlace(ra, "-4d4m7.1s", obstime=now.obstime)).icrs


unmoved = SkyCoord(hipparcos.ra, hipparcos.dec)
places = {
    "Readings and Hipparcos": now.coord,
    "Readings and Karlsruhe": then.coord,
    "Hipparcos with no proper motion": place_by_micrometer(unmoved, **readings).coord,
    "Geocentric, slip mended": printed("21h12m51.50s"),
    "Geocentric, as printed": printed("21h12m50.50s"),
}

figure, axes = plt.subplots(figsize=(8, 4.4), layout="constrained")
origin = SkyCoord(now.coord.ra, now.coord.dec)
for (label, place), marker in zip(places.items(), "o+sD^", strict=True):
    east, north = origin.spherical_offsets_to(SkyCoord(place.ra, place.dec))
    miss = origin.separation(place).arcsec
    label += f" ({miss:.1f}″ away)" if miss > 0.01 else ""
    axes.plot(east.arcsec, north.arcsec, marker, markersize=9, mew=2, label=label)
axes.set(
    xlim=(8, -15),
    ylim=(-3, 7),
    aspect="equal",
    xlabel="East of the re-reduced place (arcseconds)",
    ylabel="North (arcseconds)",
    title=f"Eros from Lick, {now.obstime.iso[:19]} UT1",
)
axes.grid(alpha=0.3)
axes.legend(loc="lower right")
plt.show()

# %%
# The Karlsruhe place of the star was good: it is 0″.2 from Hipparcos's. The slip in
# the subtraction is 75 times as large, and shows only when the reduction is done again.
