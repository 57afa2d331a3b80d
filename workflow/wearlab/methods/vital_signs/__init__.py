"""Oxygen saturation, skin temperature and slow trends."""
