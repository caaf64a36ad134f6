"""The book's list of objects for the telescope (Appendix D)."""

import csv
from importlib.resources import files

from astropy.coordinates import SkyCoord
from astropy.table import QTable

from ..notation import parse_angle
from ..places import MeanPlace


def object_table() -> QTable:
    """Return the 62 objects for the telescope of Appendix D.

    The places are for setting a telescope: they are given to 0.1 minute of time
    and 1′. The kinds are those of 1899, when a galaxy was a nebula.

    Returns
    -------
    `~astropy.table.QTable`
        ``name``; ``designation``, the Messier or NGC number of a cluster or nebula,
        which the book does not give; ``kind``; ``coord``, a
        `~campbell_astro.MeanPlace` for 1900.0; and ``note``, which says where a
        place departs from the text or a star could not be checked.

    Examples
    --------
    >>> objects = object_table()
    >>> ring = objects[objects["designation"] == "M 57"][0]
    >>> print(ring["name"], format_angle(ring["coord"].icrs.dec, precision=0))
    Ring Nebula in Lyra 33°1′28″
    """
    path = files(__package__).joinpath("data", "objects.csv")
    lines = path.read_text(encoding="utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if line[0] != "#")
    name, designation, kind, ra, dec, note = map(list, zip(*rows, strict=True))
    place = MeanPlace(parse_angle(ra), parse_angle(dec), equinox=1900.0)
    return QTable(
        {
            "name": name,
            "designation": designation,
            "kind": kind,
            "coord": SkyCoord(place),
            "note": note,
        }
    )
