subject: {type: [string, "null"], default: null}
session: {type: [string, integer, "null"], default: null}
temperature_bias_c: {type: number, default: 0}
baseline_s: {type: number, minimum: 10, default: 60}
limits:
  type: object
  default: {}
  additionalProperties: false
  properties:
    heart_rate: &range {type: array, minItems: 2, maxItems: 2, items: {type: [number, "null"]}}
    spo2: *range
    temperature: *range
    movement: *range
    skin_conductance: *range
