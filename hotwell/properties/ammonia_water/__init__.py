"""Ammonia-water by the IAPWS guideline G4-01 (Tillner-Roth and Friend 1998)."""
