label: {type: string, default: diagnosis}
positive: {type: [string, "null"], default: null}
strata: {type: string, default: ""}
groups: {type: string, default: ""}
folds: {type: integer, minimum: 2}
confounders:
  type: array
  items: {type: [string, array], items: {type: string}, minItems: 1, uniqueItems: true}
  default: []
drawn_cohorts:
  type: object
  additionalProperties: false
  required: [subjects, cases]
  properties:
    subjects: {type: integer, minimum: 6}
    cases: {type: integer, minimum: 3}
    cohorts: {type: integer, minimum: 1, default: 100}
questionnaires:
  type: object
  default: {}
  additionalProperties: {type: array, items: {type: number}}
signals:
  type: object
  minProperties: 1
  propertyNames: &name
    description: Use letters, digits and _.
    type: string
    pattern: '^[A-Za-z][A-Za-z0-9_]*$'
  additionalProperties:
    type: object
    additionalProperties: false
    required: [kind]
    properties: {kind: {type: string}, site: {type: string}, device: {type: string}}
rate_hz: {type: number, exclusiveMinimum: 0}
lowpass_hz: {type: number, exclusiveMinimum: 0}
feature_folder: {type: string}
phases:
  type: object
  minProperties: 1
  propertyNames: *name
  additionalProperties:
    type: object
    additionalProperties: false
    properties:
      study: {type: string}
      feature_set: {type: string}
      span_s: {type: array, items: {type: number, minimum: 0}, minItems: 2, maxItems: 2}
      trials: {type: array, items: {type: string}, minItems: 1}
      parameters: {type: object}
models:
  type: object
  minProperties: 1
  propertyNames: *name
  additionalProperties:
    type: object
    additionalProperties: false
    required: [phases]
    properties:
      phases: {type: array, items: {type: string}, minItems: 1}
      keep: {type: integer, minimum: 1, default: 10}
featured_model: {type: string}
selector: {enum: [davies_bouldin, anova, none], default: davies_bouldin}
classifiers:
  type: array
  items: {enum: [tree, logistic, forest, svm]}
  minItems: 1
  uniqueItems: true
  default: [tree, logistic, forest]
permuted_classifiers: {type: array, items: {type: string}, uniqueItems: true}
permutations: {type: integer, minimum: 0, maximum: 100000, default: 1000}
thesis_numbers: {type: boolean, default: false}
