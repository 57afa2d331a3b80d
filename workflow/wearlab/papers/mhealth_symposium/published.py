"""The values that the symposium's papers published."""

# Tabei: the share of segments that is usable from each signal of a fingertip's video.
USABLE_PCT = {"colour": 80.22, "movement": 71.30, "both": 85.23}
