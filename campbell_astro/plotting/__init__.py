"""Pictures of comparisons, residuals and models. They need the ``plot`` extra.

Each function draws on ``ax``, or on a new figure, and returns the axes.
"""

from .catalogs import plot_systematic_errors
from .models import plot_model_difference
from .reductions import plot_attribution, plot_lines_of_position, plot_residuals

__all__ = [
    "plot_attribution",
    "plot_lines_of_position",
    "plot_model_difference",
    "plot_residuals",
    "plot_systematic_errors",
]
