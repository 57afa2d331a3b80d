stress: {type: array, items: {type: string}, minItems: 1, default: [stress]}
rest: {type: array, items: {type: string}, minItems: 1, default: [rest]}
baseline_s: {type: number, minimum: 1, default: 180}
alarm_fold: {type: number, exclusiveMinimum: 1, default: 7}
