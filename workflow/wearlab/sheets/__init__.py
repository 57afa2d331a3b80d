"""Sample sheets: which file is which subject, device and body site."""
