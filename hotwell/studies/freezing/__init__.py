"""Turning a design into a built plant."""

from hotwell.studies.freezing.procedure import freeze

__all__ = ["freeze"]
