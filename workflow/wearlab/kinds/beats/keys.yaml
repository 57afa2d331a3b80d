tolerance_s: {type: number, exclusiveMinimum: 0, default: 0.15}
