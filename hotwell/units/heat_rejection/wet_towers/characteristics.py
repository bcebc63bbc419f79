"""What a fill transfers and what it costs in pressure, as data."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

from hotwell.base.errors import InputError, unknown_name

METHODS = ("poppe", "merkel")


@dataclass(frozen=True)
class Characteristic:
    """A fill's test results, per metre of its height. A row (c, a, b, d) stands for c Gw^a Ga^b L^d.

    Gw and Ga are the water and dry-air flows in kg/(m² s), and L is the height in m.
    """

    merkel_number: Mapping[str, Sequence[float]]
    """A row for each method that the tests were evaluated with. Poppe's numbers are about 12 % above Merkel's."""
    loss: Sequence[Sequence[float]] = ()
    """Rows that add up to the loss coefficient."""
    ranges: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """The tested (low, high) of water_flux, air_flux and fill_height."""
    source: str = ""

    def __post_init__(self) -> None:
        for method in self.merkel_number.keys() - set(METHODS):
            raise unknown_name("method", method, METHODS)
        for name in self.ranges.keys() - (names := {"water_flux", "air_flux", "fill_height"}):
            raise unknown_name("range", name, sorted(names))
        if any(len(row) != 4 or not row[0] > 0 for row in (*self.merkel_number.values(), *self.loss)):
            raise InputError("Each row of a fill characteristic is a positive coefficient and three exponents.")

    def loss_coefficient(self, water_flux: Any, air_flux: Any, height: Any) -> Any:
        """The pressure loss of the whole height, in velocity heads.

        >>> round(characteristic_of("film").loss_coefficient(2.8, 2.95, 0.6), 1)
        14.5
        """
        return height * sum(c * water_flux**a * air_flux**b * height**d for c, a, b, d in self.loss)


def characteristic_of(fill: str | Characteristic) -> Characteristic:
    """A characteristic of the user's, or a built-in one by name."""
    if isinstance(fill, Characteristic):
        return fill
    if not isinstance(fill, str) or fill not in _built_in():
        raise unknown_name("fill", str(fill), _built_in())
    return _built_in()[fill]


@cache
def _built_in() -> dict[str, Characteristic]:
    tables = tomllib.loads(files(__package__).joinpath("fills.toml").read_text(encoding="utf-8"))
    return {name: Characteristic(**table) for name, table in tables.items()}
