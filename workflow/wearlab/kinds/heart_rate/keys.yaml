methods: &methods
  type: array
  items:
    description: Use letters, digits and _, in a method's file name too.
    type: string
    pattern: '^[A-Za-z][A-Za-z0-9_]*$'
extra_methods: {<<: *methods, default: []}
window_s: {type: number, minimum: 2, default: 8}
step_s: {type: number, exclusiveMinimum: 0, default: 2}
thesis_sites: {type: array, items: {type: string}, minItems: 1, maxItems: 3}
comparisons:
  type: array
  items:
    description: Write each as [method, other]; the other may be `reported` or `sites`.
    type: array
    items: {type: string}
    minItems: 2
    maxItems: 2
    uniqueItems: true
