"""Units, streams, variables and their names, and the flowsheet that holds them."""
