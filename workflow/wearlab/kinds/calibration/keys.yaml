title: {type: string, default: Calibration of the permutation tests}
subjects: {type: integer, minimum: 1, default: 48}
cases: {type: integer, minimum: 1, default: 14}
features: {type: integer, minimum: 1, default: 74}
keep: {type: integer, minimum: 1, default: 13}
cohorts: {type: integer, minimum: 1, default: 50}
permutations: {type: integer, minimum: 1, default: 100}
planted: {type: integer, minimum: 1, default: 3}
effects: {type: array, items: {type: number, exclusiveMinimum: 0}, default: [1.0, 1.5]}
sizes: {type: array, items: {type: integer, minimum: 1}, default: [24, 48, 96]}
power_cohorts: {type: integer, minimum: 1, default: 20}
power_permutations: {type: integer, minimum: 1, default: 20}
