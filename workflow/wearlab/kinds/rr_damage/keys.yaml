damaged_share:
  description: The share of beats that is missed, doubled or shifted.
  type: number
  exclusiveMinimum: 0
  maximum: 0.3
  default: 0.05
