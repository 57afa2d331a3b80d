"""Measures for each period, and contrasts between periods."""
