"""Single heartbeats, from an ECG or a PPG."""
