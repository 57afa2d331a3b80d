"""Breathing rate from a PPG."""
