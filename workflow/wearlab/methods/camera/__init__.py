"""Video and photographs. Decoding needs the `camera` extra."""
