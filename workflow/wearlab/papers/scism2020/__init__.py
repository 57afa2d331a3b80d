"""J. E. Scism's thesis: screening children by their motion, and heart rate in exercise."""

NAME = "Scism 2020"
KINDS = ["beats", "calibration", "heart_rate", "screening"]
