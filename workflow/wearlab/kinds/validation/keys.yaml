epoch_s: {type: number, minimum: 2, maximum: 600, default: 5}
mape_limit_pct: {type: number, exclusiveMinimum: 0, default: 10}
missing_limit_pct: {type: number, minimum: 0, maximum: 100, default: 30}
activity_groups:
  type: object
  default: {}
  propertyNames:
    description: The row `all` is always there. Give this group another name.
    not: {const: all}
  additionalProperties:
    description: "List its activities, as in `moving: [walking, running]`."
    type: array
    items: {type: [string, integer]}
    minItems: 1
