"""Features, selection, cross-validation and permutation tests. No result is a diagnosis."""
