"""One file per heart-rate method, found by its file name."""
