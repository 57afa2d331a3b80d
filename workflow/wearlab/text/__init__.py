"""Text files as people save them: their encodings, separators, decimal marks and dates."""
