seeds: {type: integer, minimum: 1, default: 5}
errands: {type: integer, minimum: 1}
