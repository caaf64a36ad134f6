"""Old star catalogues: reading them, testing them, and bringing them to the ICRS.

A catalogue is a `~astropy.table.QTable` with the columns that `read_catalog`
describes, and its ``equinox`` and ``system`` in ``meta``.
"""

from .constants import identify_constants
from .conversion import catalog_coord, convert_catalog
from .matching import match_catalog
from .reading import read_catalog
from .systematics import SystematicErrors, fit_systematic_errors
from .writing import write_table

__all__ = [
    "SystematicErrors",
    "catalog_coord",
    "convert_catalog",
    "fit_systematic_errors",
    "identify_constants",
    "match_catalog",
    "read_catalog",
    "write_table",
]
