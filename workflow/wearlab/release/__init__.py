"""Pin results as a release, and compare results with one."""
