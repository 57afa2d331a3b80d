"""Methods on arrays, by the quantity that they measure. None is for medical use."""
