"""Calibration, drawn years, and the projection of many runs."""
