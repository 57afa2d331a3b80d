"""What runs a heart-rate estimator, and the steps that the built-in ones are made of."""
