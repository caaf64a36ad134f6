"""The physical models of which a system is made, on plain arrays of floats.

Angles are in radians, and times in days from J2000.0 (JD 2451545.0), unless a
constant's documentation says seconds of arc. Nothing here is public: change a
model through `campbell_astro.systems.System.replace`.
"""
