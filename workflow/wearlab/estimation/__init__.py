"""What every heart-rate estimator shares: discovery, input checks and the result table."""
