"""Running the method that a record names."""

import dataclasses

from ..errors import CampbellError, collect_warnings, remark
from ..systems import System
from ..worksheet import Reduction
from ._keys import methods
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
