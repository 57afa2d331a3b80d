window_s: {type: number, minimum: 4, default: 8}
