"""Rest as a wrist shows it. Nothing here can tell stages of sleep, and none is a diagnosis."""
