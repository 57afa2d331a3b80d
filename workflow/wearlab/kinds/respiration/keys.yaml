methods:
  type: array
  items: {enum: [fusion, ridge, eemd_pca]}
  minItems: 1
  uniqueItems: true
  default: [fusion, ridge, eemd_pca]
window_s: {type: number, minimum: 16, default: 32}
step_s: {type: number, exclusiveMinimum: 0, default: 2}
