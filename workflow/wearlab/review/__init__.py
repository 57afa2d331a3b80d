"""The viewer: a page on this machine that shows each person's signals, and saves corrections."""
