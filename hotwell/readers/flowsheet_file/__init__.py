"""A whole flowsheet as a TOML file. Reading one parses its text, and never runs any of it."""

FORMAT = 1
