"""
Where was this sextant?
=======================

On the night of 1891 April 25, Campbell measured fourteen double altitudes at Ann
Arbor: Arcturus in the east, Polaris, and Arcturus again in the west (§§77 and 85).
He used them for the time and the latitude separately. Here they are solved together,
as a navigator would, and we ask how much of the answer really comes from the sky.
"""

# %%
# The fix
# -------
# The sights are shipped as a record. Its latitude and longitude, 42° N and 84° W, are
# only a first guess.

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.coordinates import EarthLocation

from campbell_astro import format_angle, reduce
from campbell_astro.records import example_text, read_example

print(example_text("ann-arbor-fix"))
record = read_example("ann-arbor-fix")
fix = reduce(record)
print(fix)

# %%
# The lines of position
# ---------------------
# Each altitude puts the observer on a line at right angles to the star's azimuth. Its
# residual is the distance of that line from the fix, counted towards the star.


def offset(latitude, longitude):
    """Return minutes of arc, or nautical miles, east and north of the fix."""
    east = (longitude - fix.longitude.value) * np.cos(fix.latitude.value)
    return east.to_value(u.arcmin), (latitude - fix.latitude.value).to_value(u.arcmin)


sights = fix.residuals
side = np.where(sights["azimuth"] < 180 * u.deg, "Arcturus, east", "Arcturus, west")
series = np.where(sights["body"] == "Polaris", "Polaris", side)
observatory = EarthLocation(lon="-5h34m55s", lat="42d16m47s")

figure, axes = plt.subplots(figsize=(7, 6), layout="constrained")
for number, name in enumerate(np.unique(series)):
    rows = sights[series == name]
    towards = np.array([np.sin(rows["azimuth"]), np.cos(rows["azimuth"])])
    foot = rows["residual"].to_value(u.arcmin) * towards
    along = np.array([towards[1], -towards[0]])
    ends = np.stack([foot - 9 * along, foot + 9 * along], axis=1)
    axes.plot(*ends, color=f"C{number}", linewidth=0.8)[0].set_label(name)

turn = np.linspace(0, 2 * np.pi, 200)
major, minor = fix.ellipse_major.value.arcmin, fix.ellipse_minor.value.arcmin
ellipse = major * np.cos(turn) + 1j * minor * np.sin(turn)
ellipse *= np.exp(1j * fix.ellipse_azimuth.value.rad)  # north is real, east imaginary
axes.plot(ellipse.imag, ellipse.real, "k", label="One-sigma ellipse")
axes.plot(0, 0, "k+", label="Fix")
axes.plot(*offset(observatory.lat, observatory.lon), "r*", ms=12, label="Observatory")
axes.set(
    xlim=(-2.5, 2.5),
    ylim=(-2.5, 2.5),
    aspect="equal",
    xlabel="Nautical miles east of the fix",
    ylabel="Nautical miles north of the fix",
    title="Ann Arbor, 1891 April 25",
)
figure.legend(loc="outside lower center", ncols=3)
plt.show()

# %%
# Why do the lines not meet?
# --------------------------
# Polaris passes close to the observatory, but the two series of Arcturus miss it on
# opposite sides. Compare each series with the observatory's own position.

east, north = offset(observatory.lat, observatory.lon) * u.arcmin
shift = east * np.sin(sights["azimuth"]) + north * np.cos(sights["azimuth"])
for name in np.unique(series):
    error = (sights["residual"] - shift)[series == name]
    print(f"{name:15} {error.mean():+4.0f}, scatter {error.std(ddof=1):.0f}")

# %%
# Arcturus was measured a minute of arc too low, both in the east and in the west,
# though each series agrees with itself to ten seconds. The figures do not tell why.
# Such an error cancels in the time by equal altitudes of §77, and here in the
# longitude. But it draws the fix half a mile to the north, and it accounts for most
# of the ellipse. It also makes the single altitudes of §81 give a clock correction 6 s
# too small, which a slip in the book's arithmetic happens to hide.
#
# What fixes the longitude?
# -------------------------
# The clock does. The longitude above is within a few seconds of arc of the
# observatory's, and that proves nothing. Campbell's chronometer kept local sidereal
# time, and its correction of +18ᵐ10ˢ agrees with these same sights of Arcturus. It
# became Greenwich time only through the ``clock longitude`` that we supplied. Supply
# another, a whole degree away, and the sights fit just as well.

for meridian in ("83 43 45 W", "84 43 45 W"):
    other = reduce(record.replace(clock_longitude=meridian))
    print(
        f"clock of {meridian}:",
        format_angle(other.latitude.value, precision=0),
        format_angle(other.longitude.value, precision=0),
        f"rms residual {np.sqrt(np.mean(other.residuals['residual'] ** 2)):.1f}",
    )

# %%
# The altitudes give the latitude and the local time, and nothing more. A longitude
# needs Greenwich time from elsewhere: a chronometer carried from a known place, a
# telegraph, or a lunar distance. The ellipse knows nothing of the error of that time,
# which moves the fix by 15″ of longitude for each second.
