"""A quick reduction of many mean places of the year to one instant.

Nearly all the time of the rigorous route goes on sines and arctangents. Within a
year the place changes by under 100″, so the change alone is computed here, in single
precision, where numpy's sine is ten times as fast. It is good to 0.1 mas.
"""

import erfa
import numpy as np

from ..units import TURN

#: The largest element of a rotation, less the identity, for which that holds.
LARGEST = 4e-4

# Within 10° of a pole or of the sun, single precision is not enough.
_NEAR = np.float32(np.cos(np.radians(10)))
_BLOCK = 16_384


def _relativity(star: np.ndarray, velocity: np.ndarray, earth: np.ndarray) -> tuple:
    """Return what ``erfa.ld`` and ``erfa.ab`` add, and the cosine to the sun."""
    radius = np.linalg.norm(earth)
    outward = earth / radius
    along = outward @ star
    bending = np.float32(erfa.SRS) / radius / (1 + along)
    second_order = velocity[:, None] * (velocity @ star / 2)
    return second_order + bending * (outward[:, None] - star * along), -along


def shifted(
    ra: np.ndarray, dec: np.ndarray, turn: np.ndarray, vectors: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Apply a small rotation, and the vectors of an aberration, to flat arrays.

    The third result is the rows that need the rigorous route after all.
    """
    change, vectors = (turn - np.eye(3)).astype(np.float32), vectors.astype(np.float32)
    new_ra, new_dec, near = (
        np.empty(ra.size),
        np.empty(ra.size),
        np.empty(ra.size, bool),
    )
    for start in range(0, ra.size, _BLOCK):
        rows = slice(start, start + _BLOCK)
        alpha, delta = ra[rows].astype(np.float32), dec[rows].astype(np.float32)
        sin_a, cos_a, sin_d, cos_d = (
            np.sin(alpha),
            np.cos(alpha),
            np.sin(delta),
            np.cos(delta),
        )
        star = np.array([cos_d * cos_a, cos_d * sin_a, sin_d])
        near[rows] = np.abs(sin_d) > _NEAR
        with np.errstate(all="ignore"):  # only in the rows that are done again
            dx, dy, dz = step = (
                np.einsum("ij,jn->in", change, star) + vectors[0, :, None]
            )
            if len(vectors) > 1:
                more, to_sun = _relativity(star, *vectors)
                step += more
                near[rows] |= to_sun > _NEAR
            east, outward = dy * cos_a - dx * sin_a, dx * cos_a + dy * sin_a
            tangent = east / (cos_d + outward)
            outward += east * tangent / 2
            north = (dz * cos_d - outward * sin_d) / (1 + dz * sin_d + outward * cos_d)
            np.add(
                ra[rows], tangent - tangent * tangent * tangent / 3, out=new_ra[rows]
            )
        np.add(dec[rows], north, out=new_dec[rows])
    new_ra[((new_ra < 0) | (new_ra >= TURN)) & ~near] %= TURN
    return new_ra, new_dec, np.flatnonzero(near)
