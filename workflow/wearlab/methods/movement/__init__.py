"""Movement, activity and wear."""
