"""The record methods: a module for each instrument, found by its presence here."""
