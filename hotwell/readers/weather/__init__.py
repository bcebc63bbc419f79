"""Weather from the files that people download or keep, in SI, with every row checked."""

from hotwell.readers.weather.names import time_name
from hotwell.readers.weather.reading import Weather, read_weather

__all__ = ["Weather", "read_weather", "time_name"]
