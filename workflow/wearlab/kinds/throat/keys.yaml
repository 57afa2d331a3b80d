label: {type: string, default: diagnosis}
positive: {type: [string, "null"], default: null}
strata: {type: string, default: ""}
permutations: {type: integer, minimum: 0, maximum: 100000, default: 199}
