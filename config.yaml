# The keys are described in docs/config.md.

# What every heart-rate study runs: file names in workflow/wearlab/estimators/, or variants.
methods:
  - eemd_pca
  - spectral_median
  - spectral_median_narrow
  - wfpv
  - wfpv_viterbi
  - fft_peak

# An estimator under another name, with other settings.
variants:
  spectral_median_narrow:
    estimator: spectral_median
    parameters: {exclusion_hz: 0.1}
  wfpv_60_180: {estimator: wfpv, bpm_range: [60, 180]}
  wfpv_viterbi_60_180: {estimator: wfpv_viterbi, bpm_range: [60, 180]}
  # Temko's own protocol, without our departures. It holds out recordings, not subjects.
  wfpv_replication:
    estimator: wfpv
    bpm_range: [60, 180]
    parameters:
      <<: &as_published
        {still_m_s2: 0, level_motion_peaks: false, harmonic_weight: 0, moving_bpm: 0, wander_tilt: 0}
      guidance: 0
      lost_margin: 1.0e+9
  wfpv_viterbi_replication:
    estimator: wfpv_viterbi
    bpm_range: [60, 180]
    parameters: {<<: *as_published, transitions: counted}
    folds: recording

datasets:
  thesis-exercise:
    title: The thesis's exercise protocol
    simulate: heart_rate
    size: 6

studies:
  thesis-heart-rate:
    kind: heart_rate
    dataset: thesis-exercise
    step_s: 1
    thesis_sites: [forearm, shank, sacrum]
  spc2015:
    kind: heart_rate
    dataset: spc2015
    extra_methods: [wfpv_60_180, wfpv_viterbi_60_180, wfpv_replication, wfpv_viterbi_replication]
  bami1:
    kind: heart_rate
    dataset: bami1
  wrist-ppg-exercise:
    kind: heart_rate
    dataset: wrist-ppg-exercise
  galaxyppg:
    kind: heart_rate
    dataset: galaxyppg
  polar-fitbit-sample:
    kind: heart_rate
    dataset: polar-fitbit-sample
    methods: []  # it has no raw PPG
  beats-mitdb:
    kind: beats
    dataset: mitdb
  beats-wrist:
    kind: beats
    dataset: wrist-ppg-exercise
