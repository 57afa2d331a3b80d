window_s: {type: number, minimum: 1, default: 5}
levels:
  type: object
  minProperties: 2
  additionalProperties: {type: integer, minimum: 0, maximum: 100}
  default: {sitting: 1, walking: 2, upstairs: 3, downstairs: 3, jogging: 4}
