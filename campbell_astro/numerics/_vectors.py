"""Unit vectors and rotations, with the three components on the last axis."""

import numpy as np

from ..units import Floats


def to_vector(longitude: Floats, latitude: Floats) -> np.ndarray:
    """Return the unit vector of a direction."""
    across = np.cos(latitude)
    parts = across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def to_angles(vector: np.ndarray) -> tuple[Floats, Floats]:
    """Return the longitude, −π to π, and the latitude of a vector."""
    x, y, z = vector[..., 0], vector[..., 1], vector[..., 2]
    return np.arctan2(y, x), np.arctan2(z, np.sqrt(x * x + y * y))


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the scalar product, keeping a last axis of length one."""
    return np.einsum("...i,...i->...", a, b)[..., None]


def normalize(vector: np.ndarray) -> np.ndarray:
    """Scale a vector to unit length."""
    return vector / np.sqrt(dot(vector, vector))


def rotation(angle: Floats, axis: int) -> np.ndarray:
    """Return the matrix that turns the axes anticlockwise about axis 0, 1 or 2."""
    i, j = (axis + 1) % 3, (axis + 2) % 3
    matrix = np.zeros((*np.shape(angle), 3, 3))
    matrix[..., axis, axis] = 1
    matrix[..., i, i] = matrix[..., j, j] = np.cos(angle)
    matrix[..., i, j] = np.sin(angle)
    matrix[..., j, i] = -matrix[..., i, j]
    return matrix


def rotate(matrix: np.ndarray, vector: np.ndarray) -> np.ndarray:
    """Multiply vectors by matrices."""
    if matrix.ndim == 2:
        return vector @ matrix.T
    return np.einsum("...ij,...j->...i", matrix, vector)


def displace(direction: np.ndarray, shift: np.ndarray) -> np.ndarray:
    """Move a unit vector towards a small one, as aberration does (§36)."""
    return normalize(direction + shift)


def undisplace(direction: np.ndarray, shift: np.ndarray) -> np.ndarray:
    """Undo `displace` exactly."""
    along = dot(direction, shift)
    return direction * (along + np.sqrt(1 + along**2 - dot(shift, shift))) - shift


def tangents(longitude: Floats, latitude: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Return the unit vectors towards the east and the north of a direction."""
    return (
        to_vector(longitude + np.pi / 2, 0 * latitude),
        to_vector(longitude, latitude + np.pi / 2),
    )
