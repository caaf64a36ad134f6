"""Finding the slips in a record. Nothing here changes the user's result."""

from ...systems import System
from ...worksheet import Reduction, Suspect
from ..record import Record
from .explaining import explain
from .rows import discordant_rows
from .whole import whole_record_suspects

__all__ = ["find_suspects", "whole_record_suspects"]


def find_suspects(
    record: Record, result: Reduction, system: System
) -> tuple[Suspect, ...]:
    """Return the rows that disagree with the rest, then any slip in the keys."""
    outliers, rest = discordant_rows(record, result, system)
    suspects = [explain(record, outlier, outliers, system) for outlier in outliers]
    clean = record._omitting([row for outlier in outliers for row in outlier.rows])
    return (*sorted(suspects), *whole_record_suspects(clean, rest, system))
