$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  name: &name
    description: Use letters, digits, - and _, but not check, data, models, raw, releases or summary.
    type: string
    pattern: '^[A-Za-z0-9][A-Za-z0-9_-]*$'
    not: {enum: [check, data, models, raw, releases, summary]}
  method: &method
    description: Use letters, digits and _, in a method's file name too.
    type: string
    pattern: '^[A-Za-z][A-Za-z0-9_]*$'
  methods: &methods {type: array, items: *method}
  positive: &positive {type: number, exclusiveMinimum: 0}
  count: &count {type: integer, minimum: 1}
  common: &common
    kind: {type: string}
    dataset: {type: string}
    title: {type: string}
    seed: {type: integer, minimum: 0, default: 0}

  sheets:
    additionalProperties: false
    required: [recordings]
    properties:
      title: {type: string}
      recordings: {type: string}
      trials: {type: string}
      subjects: {type: string}
      exclusions: {type: string}
      timezone: {type: string}
  ubfc:
    additionalProperties: false
    properties:
      title: {type: string}
      ubfc: {type: string, minLength: 1}
  simulated:
    additionalProperties: false
    required: [size]
    properties:
      title: {type: string}
      simulate: {enum: [heart_rate, screening, armband, fingertip, face, throat]}
      effect: {type: number}
      size: {type: integer, minimum: 1, maximum: 10000}
      seed: {type: integer, minimum: 0, default: 0}

  # A study is checked against the entry that its `kind` names.
  kinds:
    heart_rate:
      additionalProperties: false
      required: [dataset]
      properties:
        <<: *common
        methods: *methods
        extra_methods: {<<: *methods, default: []}
        window_s: {type: number, minimum: 2, default: 8}
        step_s: {<<: *positive, default: 2}
        thesis_sites: {type: array, items: {type: string}, minItems: 1, maxItems: 3}
    screening:
      additionalProperties: false
      required: [dataset, signals, phases, models]
      properties:
        <<: *common
        label: {type: string, default: diagnosis}
        positive: {type: [string, "null"], default: null}
        strata: {type: string, default: ""}
        confounders: {type: array, items: {type: string}, default: []}
        questionnaires:
          type: object
          default: {}
          additionalProperties: {type: array, items: {type: number}}
        signals:
          type: object
          minProperties: 1
          propertyNames: *method
          additionalProperties:
            type: object
            additionalProperties: false
            required: [kind]
            properties: {kind: {type: string}, site: {type: string}, device: {type: string}}
        rate_hz: *positive
        lowpass_hz: *positive
        feature_folder: {type: string}
        phases:
          type: object
          minProperties: 1
          propertyNames: *method
          additionalProperties:
            type: object
            additionalProperties: false
            required: [feature_set]
            properties:
              feature_set: {type: string}
              span_s: {type: array, items: {type: number, minimum: 0}, minItems: 2, maxItems: 2}
              trials: {type: array, items: {type: string}, minItems: 1}
              parameters: {type: object}
        models:
          type: object
          minProperties: 1
          propertyNames: *method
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
    calibration:
      additionalProperties: false
      properties:
        kind: {type: string}
        title: {type: string, default: Calibration of the permutation tests}
        seed: {type: integer, minimum: 0, default: 0}
        subjects: {<<: *count, default: 48}
        cases: {<<: *count, default: 14}
        features: {<<: *count, default: 74}
        keep: {<<: *count, default: 13}
        cohorts: {<<: *count, default: 50}
        permutations: {<<: *count, default: 100}
        planted: {<<: *count, default: 3}
        effects: {type: array, items: *positive, default: [1.0, 1.5]}
        sizes: {type: array, items: *count, default: [24, 48, 96]}
        power_cohorts: {<<: *count, default: 20}
        power_permutations: {<<: *count, default: 20}
    beats:
      additionalProperties: false
      required: [dataset]
      properties:
        <<: *common
        tolerance_s: {<<: *positive, default: 0.15}

type: object
additionalProperties: false
properties:
  format_version: {type: integer, minimum: 1, default: 1}
  only: {type: array, items: {type: string}}
  shard_size: {type: integer, minimum: 1, default: 12}
  estimator_folder: {type: string}
  methods: *methods
  variants:
    type: object
    propertyNames: *method
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        estimator: {type: string}
        parameters: {type: object}
        bpm_range:
          type: array
          items: {type: number, minimum: 15, maximum: 400}
          minItems: 2
          maxItems: 2
        train_on: {type: array, items: {type: string}, minItems: 1, uniqueItems: true}
        folds:
          description: Give a number of folds, or the word recording.
          type: [integer, string]
          minimum: 2
          pattern: '^recording$'
  datasets:
    type: object
    default: {}
    propertyNames: *name
    additionalProperties: {type: object}
  studies:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      required: [kind]
      properties:
        kind: {type: string}
