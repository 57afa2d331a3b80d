seeds: {type: integer, minimum: 1, default: 5}
