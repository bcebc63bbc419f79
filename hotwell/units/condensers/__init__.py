"""Condensers that are cooled by water, and the multistage flash heater."""
