"""Fitting a flowsheet's specifications to measurements."""

from hotwell.studies.calibration.fitting import Fit, Measured, calibrate
from hotwell.studies.calibration.outcome import Calibration

__all__ = ["Calibration", "Fit", "Measured", "calibrate"]
