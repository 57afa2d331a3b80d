"""The bodies, sensors and exports that simulated cohorts are made of."""
