"""Screening: from motion features to held-out predictions and their tests."""
