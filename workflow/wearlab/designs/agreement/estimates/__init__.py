"""Heart-rate estimators on a study's recordings: their windows, training and estimates."""
