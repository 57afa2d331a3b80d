"""Temko's WFPV, which tracks heart rate at the wrist during exercise."""

NAME = "Temko 2017"
KINDS = ["summary"]
