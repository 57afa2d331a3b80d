# The whole DAG on the smallest real set.
only: [wrist-ppg-exercise, beats-wrist]
