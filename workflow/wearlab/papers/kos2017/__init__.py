"""Kos and colleagues' cleaning of a wristband's RR intervals."""

NAME = "Kos 2017"
KINDS = ["rr_cleaning", "rr_damage"]
