"""Which family each draw belongs to. A seed and a number always give the same design."""

import numpy as np

from convergence_map import calculated, continued
from convergence_map.design import Design, attempt

__all__ = ["FAMILIES", "attempt", "draw", "family_of"]

FAMILIES = {
    "binary": (200, calculated.binary_design),
    "binary inverse": (150, calculated.binary_inverse),
    "binary rating": (60, calculated.binary_rating),
    "binary options": (40, continued.binary_options),
    "binary heat sinks": (26, continued.binary_sinks),
    "flash": (180, calculated.flash_design),
    "flash inverse": (130, calculated.flash_inverse),
    "flash salt and gas": (30, continued.flash_solutes),
    "flash heat sinks": (24, continued.flash_sinks),
    "kalina": (10, calculated.kalina_design),
    **{name: (count, continued.ready_plant(name)) for name, (count, *_) in continued.PLANTS.items()},
}
"""Each family's draws in a thousand, and the function that draws one. The fast plants have the most."""

_ORDER = [name for _, name in sorted(((k + 0.5) / n, name) for name, (n, _) in FAMILIES.items() for k in range(n))]


def family_of(number: int) -> str:
    return _ORDER[number % len(_ORDER)]


def draw(seed: int, number: int) -> Design:
    return FAMILIES[family_of(number)][1](np.random.default_rng([seed, number]))
