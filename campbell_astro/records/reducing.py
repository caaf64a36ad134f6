"""Reducing a record by the method that it names."""

import dataclasses

from ..errors import CampbellError, collect_warnings, remark
from ..systems import DEFAULT, System, SystemLike, get_system
from ..worksheet import Reduction
from ._keys import methods
from .reading import RecordLike, read_record
from .record import Record


def run(record: Record, system: System) -> Reduction:
    """Reduce a record, without looking for slips."""
    kept, rows = record._without_omitted()
    with collect_warnings() as messages:
        if omitted := sorted(set(record.lines) - set(kept.lines)):
            remark(f"Omitted as marked: {record._unit} {', '.join(map(str, omitted))}.")
        try:
            result = methods()[record.method].run(kept, system)
        except CampbellError as error:
            raise kept._fault(error) from error
    residuals = result.residuals.copy(copy_data=False)
    if "row" in residuals.colnames:
        residuals["row"] = rows[residuals["row"]]
        residuals.add_column([record.lines[row] for row in residuals["row"]], 1, "line")
    return dataclasses.replace(
        result, method=record.method, residuals=residuals, warnings=tuple(messages)
    )


def reduce(record: RecordLike, *, system: SystemLike = DEFAULT) -> Reduction:
    """Reduce an observing record under one system of constants.

    Parameters
    ----------
    record : `~campbell_astro.records.Record`, path-like or `~astropy.table.QTable`
        The record, or anything that `read_record` reads.
    system : str or `~campbell_astro.systems.System`, optional
        The system of constants. To see two side by side, use `compare`.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        The results with their errors, the residuals and the worksheet. Likely
        slips are listed as ``suspects``; no row is changed or dropped unless the
        record marks it with ``omit``.

    Raises
    ------
    ~campbell_astro.errors.RecordError
        If the record cannot be reduced, with the line, key and cause.

    Examples
    --------
    >>> from campbell_astro.records import read_example
    >>> result = reduce(read_example("polaris"), system="iau2006")
    >>> format_angle(result.latitude.value, precision=0)
    '42°16′53″'
    """
    return run(read_record(record), get_system(system))
