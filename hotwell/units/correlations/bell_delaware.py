"""The shell side of an exchanger with single segmental baffles, by the Bell-Delaware method.

An ideal tube bank's film coefficient and pressure drop are corrected for the baffle windows, the leaks
through the baffles and the bypass round the bundle. The equations are Taborek's (1983, Heat Exchanger
Design Handbook, section 3.3) for Reynolds numbers from 100 to 1e5 and baffle cuts from 15 to 45 %, with evenly spaced
baffles. The corrections to the film coefficient are as given in ht. All lengths are in metres.
"""

import math
from dataclasses import dataclass
from typing import Any

import casadi as ca
from pyomo.environ import exp, log, sin, sqrt

from hotwell.base.formula import Formula


@dataclass(frozen=True)
class Layout:
    """A tube pattern, with Taborek's fits for its ideal bank."""

    cell: float
    """The tube sheet's area per tube, over the pitch squared."""
    along: float
    """The distance between rows, over the pitch."""
    across: float
    """The width per gap between tubes, over the pitch."""
    colburn: tuple[Any, ...]
    """(c1, c2) for Re from 1e2, 1e3 and 1e4, then (c3, c4)."""
    friction: tuple[Any, ...]


LAYOUTS = {
    "triangular": Layout(
        0.866, 0.866, 1.0,
        ((0.593, -0.477), (0.321, -0.388), (0.321, -0.388), (1.450, 0.519)),
        ((4.570, -0.476), (0.486, -0.152), (0.372, -0.123), (7.00, 0.500)),
    ),
    "rotated-square": Layout(
        1.0, 0.707, 0.707,
        ((0.730, -0.500), (0.370, -0.396), (0.370, -0.396), (1.930, 0.500)),
        ((3.500, -0.476), (0.333, -0.136), (0.303, -0.126), (6.59, 0.520)),
    ),
    "square": Layout(
        1.0, 1.0, 1.0,
        ((0.408, -0.460), (0.107, -0.266), (0.370, -0.395), (1.187, 0.370)),
        ((6.090, -0.602), (0.0815, 0.022), (0.391, -0.148), (6.30, 0.378)),
    ),
}  # fmt: skip


@Formula
def _between_ranges(reynolds: Any, low: Any, middle: Any, high: Any) -> Any:
    first, second = ((1 + ca.tanh(8 * ca.log(reynolds / edge))) / 2 for edge in (1e3, 1e4))
    return low + first * (middle - low) + second * (high - middle)


def ideal_bank(reynolds: Any, pitch_ratio: Any, fit: tuple[Any, ...]) -> Any:
    """The Colburn factor j or the friction factor f of an ideal tube bank, from a layout's fit for it.

        c1 (1.33 / pitch_ratio)^c Re^c2,  c = c3 / (1 + 0.14 Re^c4)

    Re takes the tube's diameter and the flux between the tubes. The fits are joined smoothly.

    >>> round(ideal_bank(5e4, 1.33, LAYOUTS["triangular"].colburn), 5)
    0.00482
    """
    *ranges, (c3, c4) = fit
    spacing = exp(log(1.33 / pitch_ratio) * c3 / (1 + 0.14 * reynolds**c4))
    return spacing * _between_ranges(reynolds, *(c1 * reynolds**c2 for c1, c2 in ranges))


@Formula
def _cut_angle(offset: Any) -> Any:
    """The angle that a chord subtends, at `offset` radii from the centre."""
    return 2 * ca.acos(ca.fmin(ca.fmax(offset, -0.999999), 0.999999))


@Formula
def _unsealed(strips_per_row: Any) -> Any:
    """The share of the bypass that sealing strips leave. One pair for two rows stops it."""
    return ca.if_else(strips_per_row > 0, ca.fmax(1 - ca.fmax(2 * strips_per_row, 1e-30) ** (1 / 3), 0), 1)


class Bundle:
    """The flow areas and correction factors of one shell. Clearances are on the diameter.

    >>> bundle = Bundle(LAYOUTS["triangular"], shell_diameter=0.6, tube_diameter=0.02, pitch_ratio=1.25,
    ...     baffle_spacing=0.3, baffle_cut=0.25, bundle_clearance=0.015, baffle_clearance=0.005,
    ...     hole_clearance=0.0008, sealing_strips=0)
    >>> round(bundle.tubes), round(bundle.crossflow_area, 4)
    (460, 0.0384)
    """

    def __init__(
        self,
        layout: Layout,
        *,
        shell_diameter: Any,
        tube_diameter: Any,
        pitch_ratio: Any,
        baffle_spacing: Any,
        baffle_cut: Any,
        bundle_clearance: Any,
        baffle_clearance: Any,
        hole_clearance: Any,
        sealing_strips: Any,
    ) -> None:
        D, d, pitch = shell_diameter, tube_diameter, pitch_ratio * tube_diameter
        centres = D - bundle_clearance - d  # the circle through the outermost tubes' centres
        between_tips = D * (1 - 2 * baffle_cut)
        shell_angle, bundle_angle = _cut_angle(1 - 2 * baffle_cut), _cut_angle(between_tips / centres)
        self.tubes = 0.78 * centres**2 / (layout.cell * pitch**2)
        self.window_share = (bundle_angle - sin(bundle_angle)) / (2 * math.pi)
        """Of the tubes, in one window."""
        self.crossflow_rows = between_tips / (layout.along * pitch)
        self.window_rows = 0.8 * centres * (1 - between_tips / centres) / 2 / (layout.along * pitch)
        width = bundle_clearance + centres * (1 - 1 / pitch_ratio) / layout.across
        self.crossflow_area = baffle_spacing * width
        window = D**2 / 8 * (shell_angle - sin(shell_angle))
        self.window_area = window - self.tubes * self.window_share * math.pi / 4 * d**2
        self.shell_leak_area = D * baffle_clearance / 2 * (math.pi - shell_angle / 2)
        ring = math.pi / 4 * ((d + hole_clearance) ** 2 - d**2)
        self.tube_leak_area = ring * self.tubes * (1 - self.window_share)
        self.bypass_share = bundle_clearance / width

        leaks = self.shell_leak_area + self.tube_leak_area
        at_shell, leakage = self.shell_leak_area / leaks, leaks / self.crossflow_area
        bypass = self.bypass_share * _unsealed(sealing_strips / self.crossflow_rows)
        self.window_factor = 0.55 + 0.72 * (1 - 2 * self.window_share)
        """Jc."""
        self.leakage_factor = 0.44 * (1 - at_shell) + (1 - 0.44 * (1 - at_shell)) * exp(-2.2 * leakage)
        """Jl."""
        self.bypass_factor = exp(-1.25 * bypass)
        """Jb."""
        self.leakage_drop_factor = exp(-1.33 * (1 + at_shell) * exp(log(leakage) * (0.8 - 0.15 * (1 + at_shell))))
        """Rl."""
        self.bypass_drop_factor = exp(-3.7 * bypass)
        """Rb."""

    def rows_crossed(self, baffles: Any) -> Any:
        """The rows of an ideal bank that lose as much as the shell's crossflow and two end zones."""
        inner = (baffles - 1) * self.crossflow_rows * self.leakage_drop_factor
        return (inner + 2 * (self.crossflow_rows + self.window_rows)) * self.bypass_drop_factor

    def window_heads(self, baffles: Any) -> Any:
        """The loss in all windows, in velocity heads of the crossflow."""
        each = (2 + 0.6 * self.window_rows) * self.crossflow_area / self.window_area
        return baffles * each * self.leakage_drop_factor


def shell_diameter_for(layout: Layout, tubes: Any, tube_diameter: Any, pitch_ratio: Any, clearance: Any) -> Any:
    """The shell that holds this many tubes in one pass: the inverse of `Bundle.tubes`.

    >>> round(shell_diameter_for(LAYOUTS["triangular"], 460, 0.02, 1.25, 0.015), 3)
    0.6
    """
    return pitch_ratio * tube_diameter * sqrt(tubes * layout.cell / 0.78) + tube_diameter + clearance
