"""A first draft of the recordings sheet, from the files in a folder."""
