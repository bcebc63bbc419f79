"""Optimisations, sweeps, annual runs and calibration of a flowsheet."""
