seeds: {type: integer, minimum: 1, default: 3}
errands: {type: integer, minimum: 1}
