"""From features and labels to held-out predictions and their tests."""
