"""One phase between chevron plates."""

from typing import Any

import casadi as ca

from hotwell.base.formula import Formula

MARTIN_REYNOLDS = (200, 10_000)
"""The range of the data behind Martin's correlation."""


@Formula
def martin_friction(reynolds: Any, angle: Any) -> Any:
    """The Darcy friction factor on the port-to-port length, for corrugations at `angle` (rad) to the flow.

        1/√f = cos φ / √(0.18 tan φ + 0.36 sin φ + f0 / cos φ) + (1 - cos φ) / √(3.8 f1)
        laminar:    f0 = 64/Re,                    f1 = 597/Re + 3.85
        turbulent:  f0 = (1.8 log10 Re - 1.5)^-2,  f1 = 39 Re^-0.289

    For Re from 200 to 10,000 and φ up to 80°. Martin's correlation in the form of the VDI Heat Atlas, as
    given in fluids. It jumps at Re = 2,000; here the branches are blended from about 1,700 to 2,300.

    >>> round(martin_friction(5000, 0.785398), 4)
    0.8342
    """
    reynolds = ca.sqrt(reynolds**2 + 1e-6)
    turbulent = (1 + ca.tanh(15 * ca.log(reynolds / 2000))) / 2
    fast = ca.fmax(reynolds, 100)  # The turbulent branch has a pole at Re = 6.8, where it has no weight.
    f0 = (1 - turbulent) * 64 / reynolds + turbulent / (1.8 * ca.log10(fast) - 1.5) ** 2
    f1 = (1 - turbulent) * (597 / reynolds + 3.85) + turbulent * 39 * fast**-0.289
    cos = ca.cos(angle)
    along = cos / ca.sqrt(0.18 * ca.tan(angle) + 0.36 * ca.sin(angle) + f0 / cos)
    return (along + (1 - cos) / ca.sqrt(3.8 * f1)) ** -2


@Formula
def martin_nusselt(reynolds: Any, prandtl: Any, friction: Any, angle: Any) -> Any:
    """The Nusselt number on the hydraulic diameter, from the Darcy friction factor f.

        Nu = 0.122 Pr^(1/3) (f Re² sin 2φ)^0.374

    The range is that of `martin_friction`. As given in ht, which leaves out the factor (μ/μ_wall)^(1/6).

    >>> round(martin_nusselt(5000, 5, 0.834174, 0.785398), 2)
    113.95
    """
    return 0.122 * prandtl ** (1 / 3) * (friction * reynolds**2 * ca.sin(2 * angle)) ** 0.374
