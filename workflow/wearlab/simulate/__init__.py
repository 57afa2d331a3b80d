"""The built-in cohorts, written as raw device exports."""
