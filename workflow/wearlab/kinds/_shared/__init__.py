"""What several kinds need. Kinds do not import each other."""
