"""One offline page of every study's findings, figures and tables."""
