"""The stages of each kind of study, from tables to tables."""
