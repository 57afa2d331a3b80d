"""Features, held-out predictions and a test."""
