"""Heart rate from PPG, ECG or a device, scored against a reference."""
