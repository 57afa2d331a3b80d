"""Bringing public sets to this machine."""
