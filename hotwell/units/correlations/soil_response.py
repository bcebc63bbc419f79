"""How the soil around a buried pipe warms and recovers, as a sum of decaying exponentials.

A cylinder of radius r that gives q watts a metre to soil of conductivity k and diffusivity a warms by

    ΔT = (q/k) (2/π³) ∫ [1 - exp(-u² a t / r²)] / [u³ (J1(u)² + Y1(u)²)] du

which is Carslaw and Jaeger's cylindrical source. The trapezoid rule in ln u turns it into `MODES` terms, each
with a resistance and a time constant. Their amplitudes are all that need be remembered of the past. Faster terms
act at once. The slowest are faded out so that, after years, the resistance is that between the pipe and the
ground's surface, ln(2 depth / r) / 2πk.

`fourier` is a t / r² for the time in question, and `burial` is depth / r. It holds within 1 % for Fourier numbers
from 0.001 until the surface is felt, and for burials from 5 to 200.
"""

import math
from collections.abc import Sequence
from typing import Any

import casadi as ca
import numpy as np
from scipy.special import j1, y1

from hotwell.base.formula import Formula

MODES = 11
_NODES = np.exp(np.arange(-6.0, 30.0))
_ALL_WEIGHTS = 2 / (math.pi**3 * _NODES**2 * (j1(_NODES) ** 2 + y1(_NODES) ** 2))
_RATES, _WEIGHTS = (_NODES[:MODES] ** 2).tolist(), _ALL_WEIGHTS[:MODES].tolist()
_INSTANT = float(_ALL_WEIGHTS[MODES:].sum())


def _weights(burial: Any) -> list[Any]:
    reach = math.exp(np.euler_gamma) * burial**2
    return [weight * (1 - ca.exp(-rate * reach)) for rate, weight in zip(_RATES, _WEIGHTS, strict=True)]


def _mean_decay(x: Any) -> Any:
    """The mean of exp(-t) for t from 0 to x. The tanh keeps its digits where x is tiny."""
    half = ca.tanh(x / 2)
    return 2 * half / (x * (1 + half))


@Formula
def mean_response(fourier: Any, burial: Any) -> Any:
    """k ΔT / q at the pipe's wall, as a mean over the time since a steady q began.

    >>> round(mean_response(1, 100), 3)
    0.092
    """
    modes = zip(_RATES, _weights(burial), strict=True)
    return _INSTANT + sum(weight * (1 - _mean_decay(rate * fourier)) for rate, weight in modes)


@Formula
def mean_remainder(fourier: Any, *amplitudes: Any) -> Any:
    """K. What is left of earlier warming, as a mean over the time since the modes had these amplitudes."""
    return sum(amplitude * _mean_decay(rate * fourier) for rate, amplitude in zip(_RATES, amplitudes, strict=True))


def advance(amplitudes: Sequence[Sequence[float]], loads: Sequence[float], fourier: float, burial: float) -> Any:
    """The amplitudes after a time, with a row for each length of pipe. Its load is a steady q/k, in K."""
    decay = np.exp(-fourier * np.array(_RATES))
    return np.asarray(amplitudes) * decay + np.outer(loads, np.array(_weights(burial)) * (1 - decay))
