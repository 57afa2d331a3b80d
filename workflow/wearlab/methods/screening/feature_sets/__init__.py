"""One file per set of features, found by its file name."""
