"""RR cleaning, respiration, SpO2, temperature, activity and EDA. None is for medical use."""
