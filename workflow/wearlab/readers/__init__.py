"""One file per device format, found by its file name.

A reader defines ``recognises(probe) -> bool`` and ``read(probe, clock) -> list[Stream]``. Where two
could claim a file, the one with the higher ``PRIORITY`` (default 0) is asked first.
"""
