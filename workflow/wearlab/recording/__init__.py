"""Sessions, sensors and trials, and what every study asks of them."""
