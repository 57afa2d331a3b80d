"""Pham and colleagues' armband, which measures vital signs and the level of activity."""

NAME = "Pham 2020"
KINDS = ["activity", "armband", "vitals"]
