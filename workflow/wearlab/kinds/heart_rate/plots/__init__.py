"""The figures of a heart-rate study."""

SMALLEST_BPM = 0.1  # where a logarithmic axis of errors ends
