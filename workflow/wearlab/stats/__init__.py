"""Agreement, paired comparisons and intervals."""
