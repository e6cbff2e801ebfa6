"""Rates from life history and from aged fish."""
