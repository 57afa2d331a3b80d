measure: {enum: [heart_rate, spo2, temperature], default: heart_rate}
# By default 40 s for heart rate, 10 s for SpO2 and 60 s for temperature; 0 takes each trial whole.
window_s: {type: number, minimum: 0}
# For SpO2: the channels that stand for red and infrared.
channels:
  type: array
  items: {type: string}
  minItems: 2
  maxItems: 2
  uniqueItems: true
  default: [red, infrared]
