window_s:
  description: Each trial is scored in equal windows of at least this many seconds.
  type: number
  minimum: 30
  default: 150
