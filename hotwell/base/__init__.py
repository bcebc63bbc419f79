"""Errors, quantities, formulas and files: what every other package uses."""
