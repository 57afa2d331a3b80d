"""The figures of a heart-rate study."""
