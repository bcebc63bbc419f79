"""A built plant through a year of weather, hour by hour."""

from hotwell.studies.annual.run import annual
from hotwell.studies.annual.year import Year

__all__ = ["Year", "annual"]
