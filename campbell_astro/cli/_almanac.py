"""``campbell-astro almanac``."""

import argparse
from typing import Any

import astropy.units as u
from astropy.coordinates import EarthLocation
from astropy.table import QTable

from ..almanac import apparent_place_page, star_number_page, use_ephemeris
from ..catalogs import write_table
from ..records._kinds import LONGITUDE
from ..worksheet._markup import Block, text
from ..worksheet.steps import write_value
from ._options import add_ephemeris, add_output, add_system


def register(commands: Any) -> None:
    """Add the command."""
    summary = "print a year's star-numbers, or a star's apparent places"
    parser = commands.add_parser("almanac", help=summary, description=summary)
    parser.add_argument("year", metavar="YEAR", type=int)
    parser.add_argument("--star", metavar="NAME", help="its places at upper transit")
    parser.add_argument(
        "--longitude",
        default="0",
        help="the meridian, as '5h 8m 12s W' (default: Greenwich)",
    )
    parser.add_argument(
        "--step", metavar="DAYS", type=int, help="default: 1, or 10 for a star"
    )
    parser.add_argument(
        "--lettering",
        choices=("american", "british"),
        default="american",
        help="of the star-numbers (default: american)",
    )
    add_system(parser)
    add_ephemeris(parser)
    add_output(parser, "write the table to a .ecsv, .csv, .fits or .vot file")
    parser.set_defaults(run=_run)


def _cells(page: QTable, name: str) -> list[str]:
    values = page[name]
    if name in ("ra", "dec"):
        return [write_value(x, 3 if name == "ra" else 2, name == "dec") for x in values]
    if name == "obstime":
        return [time[:19] for time in values.iso]
    places = {u.one: 4, u.deg: 2}.get(values.unit, 3)
    return [f"{value:.{places}f}" for value in values.value]


def _run(arguments: argparse.Namespace) -> None:
    longitude = LONGITUDE.read(arguments.longitude, {}) * u.deg
    options = {
        "location": EarthLocation(lon=longitude, lat=0 * u.deg),
        "system": arguments.system,
    }
    if arguments.step is not None:
        options["step"] = arguments.step
    if arguments.star is None:
        page = star_number_page(
            arguments.year, lettering=arguments.lettering, **options
        )
        title = (
            "Star-numbers at the mean midnight that begins each civil day, in ″ and °"
        )
        names = page.colnames[2:]
    else:
        with use_ephemeris(arguments.ephemeris):
            page = apparent_place_page(arguments.star, arguments.year, **options)
        title, names = f"{arguments.star} at upper transit", page.colnames[1:]
    if arguments.output is not None:
        write_table(page, arguments.output, overwrite=arguments.overwrite)
        return
    columns = [["date", *page["date"]]]
    columns += [
        ["UT" if name == "obstime" else name, *_cells(page, name)] for name in names
    ]
    rows = [list(row) for row in zip(*columns, strict=True)]
    print(text(f"{title} ({page.meta['system']})", [Block("", rows)]))
