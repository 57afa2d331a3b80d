"""The derived stage: each sensor's beats, wear, rates and skin responses, found once.

It has two parts, each a job of its own, and a kind of study names those that it reads. ``Sensor``
reads their tables.
"""
