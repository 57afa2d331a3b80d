"""Beat intervals: cleaning them, and their variability."""
