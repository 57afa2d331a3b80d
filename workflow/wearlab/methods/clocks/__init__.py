"""Finding a sensor's clock from its signals."""
