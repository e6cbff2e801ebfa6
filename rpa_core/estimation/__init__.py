"""Rates and trends from plain facts, life history, aged fish and counts."""
