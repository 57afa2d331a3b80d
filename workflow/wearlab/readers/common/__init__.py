"""What the readers of device formats share."""
