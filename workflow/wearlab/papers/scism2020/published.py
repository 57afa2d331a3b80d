"""The values that the thesis published."""

# Chapter 2: its cohort, and the scores of Tables 2 and 3, each in the order of METRICS.
SUBJECTS, CASES = 48, 14
METRICS = ["accuracy", "sensitivity", "specificity", "auc"]
Scores = dict[str, tuple[float, ...]]
QUESTIONNAIRES: Scores = {
    "internalizing at least 70": (0.70, 0.00, 1.00, 0.83),
    "internalizing at least 55": (0.72, 0.29, 0.91, 0.83),
    "anxiety at least 70": (0.77, 0.21, 1.00, 0.80),
    "anxiety at least 55": (0.70, 0.43, 0.82, 0.80),
    "depressive at least 70": (0.77, 0.21, 1.00, 0.78),
    "depressive at least 55": (0.73, 0.43, 0.85, 0.78),
}
MODELS: Scores = {
    "initial_motion": (0.52, 0.36, 0.59, 0.39),
    "sustained_motion": (0.75, 0.64, 0.79, 0.81),
}

# Chapter 3: by how much WFPV with Viterbi decoding erred less than the Apple Watch, at each site.
GAIN_OVER_WATCH_PCT = {"forearm": 26.1, "shank": 18.3, "sacrum": 21.0}
