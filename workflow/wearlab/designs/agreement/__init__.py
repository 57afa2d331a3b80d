"""A windowed estimate against a reference."""
