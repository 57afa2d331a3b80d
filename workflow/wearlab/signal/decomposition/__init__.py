"""Empirical mode decomposition, which heart rate and breathing both use."""
