"""Least squares that misprints and mismatches cannot pull aside."""

import numpy as np

# Cauchy's weights keep 95% of the efficiency of least squares at this width.
_WIDTH = 2.385


def scatter_of(residuals: np.ndarray) -> float:
    """Return the standard deviation that the median residual implies."""
    return float(1.4826 * np.median(np.abs(residuals)))


def robust_fit(
    design: np.ndarray,
    observed: np.ndarray,
    *,
    floor: float,
    penalty: np.ndarray | float = 0,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the solution and the final weights.

    ``floor`` is the least scatter to assume. ``penalty`` is added to the normal matrix.
    """
    weights = np.ones(observed.size)
    solution = np.zeros(design.shape[1])
    for _ in range(100):
        weighted = design.T * weights
        previous = solution
        solution = np.linalg.lstsq(
            weighted @ design + penalty, weighted @ observed, rcond=None
        )[0]
        residuals = observed - design @ solution
        scatter = max(scatter_of(residuals), floor)
        weights = 1 / (1 + (residuals / (_WIDTH * scatter)) ** 2)
        if np.abs(design @ (solution - previous)).max() < 1e-4 * scatter:
            break
    return solution, weights
