"""A robot's methods, on arrays: where it is, what is around it, and how to reach a goal."""
