"""Correlations, as plain functions of numbers or Pyomo expressions."""
