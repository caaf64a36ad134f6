"""Why 1899 and today differ: a reduction under two systems, and each model alone."""

from .attribution import compare
from .checking import crosscheck
from .report import Comparison

__all__ = ["Comparison", "compare", "crosscheck"]
