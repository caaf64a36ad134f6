"""Observing records: what is typed from an observing book, and its reduction."""

from .reading import example_names, example_text, read_example, read_record
from .record import Record
from .reducing import reduce

__all__ = [
    "Record",
    "example_names",
    "example_text",
    "read_example",
    "read_record",
    "reduce",
]
