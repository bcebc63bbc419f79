"""Bechtel's two designs in the Oak Ridge waste heat rejection study."""
