"""Correlations that several units share, as plain functions of numbers or Pyomo expressions."""
