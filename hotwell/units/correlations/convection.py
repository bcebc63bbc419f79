"""Forced convection of one phase inside tubes."""

from typing import Any

import casadi as ca

from hotwell.base.formula import Formula

LAMINAR_NUSSELT = 3.66
"""Developed laminar flow in a tube whose wall is at one temperature."""


@Formula
def gnielinski(reynolds: Any, prandtl: Any, friction: Any) -> Any:
    """The Nusselt number of developed flow in a tube, from the Darcy friction factor f.

        Nu = (f/8) (Re - 1000) Pr / [1 + 12.7 (f/8)^0.5 (Pr^(2/3) - 1)]

    For Re from 2,300 to 5e6 and Pr from 0.5 to 2,000. From Gnielinski (1976), as given in ht. Below that
    range it is kept from falling under the laminar 3.66.

    >>> round(gnielinski(1e5, 1.2, 0.0185), 1)
    254.6
    """
    eighth = friction / 8
    turbulent = eighth * (reynolds - 1000) * prandtl / (1 + 12.7 * ca.sqrt(eighth) * (prandtl ** (2 / 3) - 1))
    return ca.fmax(turbulent, LAMINAR_NUSSELT)
