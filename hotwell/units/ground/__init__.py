"""The soil, and equipment buried in it."""
