"""The paper's accuracy for levels of activity, with what a reader must know of it."""

NOT_COMPARABLE = (
    "The paper's 87.5% is not comparable: it is 14 of 16 recordings of 30 s, at five levels up to"
    " a sprint, on its own armband."
)
