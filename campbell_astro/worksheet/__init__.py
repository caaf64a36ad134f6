"""What every reduction returns: its results, its residuals and its steps."""

from .result import Reduction, Suspect
from .steps import Step, Worksheet

__all__ = ["Reduction", "Step", "Suspect", "Worksheet"]
