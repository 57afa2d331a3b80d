contrasts:
  type: array
  uniqueItems: true
  items: {type: array, items: {type: string}, minItems: 2, maxItems: 2, uniqueItems: true}
groups: {type: string, default: ""}
measures:
  type: array
  minItems: 1
  uniqueItems: true
  items:
    enum: [hr_bpm, rmssd_ms, sdnn_ms, lf_ms2, hf_ms2, eda_level_us, eda_responses_per_min,
           movement_mg, temperature_c]
  default: [hr_bpm, rmssd_ms, eda_level_us, eda_responses_per_min, movement_mg, temperature_c]
epoch_s: {type: number, minimum: 30, maximum: 86400, default: 300}
night_h:
  type: array
  items: {type: number, minimum: 0, exclusiveMaximum: 24}
  minItems: 2
  maxItems: 2
  uniqueItems: true
  default: [0, 6]
timezone: {type: string, default: ""}
