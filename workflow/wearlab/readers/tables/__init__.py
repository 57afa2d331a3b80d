"""Any other table, read as the recordings sheet describes it."""
