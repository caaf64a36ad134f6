"""The transit instrument (Chapter VII)."""
