"""Friction in pipes and tubes."""

from typing import Any

import casadi as ca

from hotwell.base.formula import Formula


@Formula
def churchill(reynolds: Any, relative_roughness: Any) -> Any:
    """The Darcy friction factor of a round tube, in laminar, transitional and turbulent flow.

        f = 8 [(8/Re)^12 + (A + B)^-1.5]^(1/12)
        A = [2.457 ln((7/Re)^0.9 + 0.27 e/d)]^16,  B = (37530/Re)^16

    It holds at any Reynolds number. From Churchill (1977), as given in fluids.

    >>> round(churchill(1e5, 1e-4), 5)
    0.01846
    """
    a = (2.457 * ca.log((7 / reynolds) ** 0.9 + 0.27 * relative_roughness)) ** 16
    b = (37530 / reynolds) ** 16
    return 8 * ((8 / reynolds) ** 12 + (a + b) ** -1.5) ** (1 / 12)
