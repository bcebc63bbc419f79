"""Correlations for random packings. Arguments are in SI, and fluxes are per area of the empty column."""

from typing import Any

from pyomo.environ import exp
from scipy.constants import g

_FLUX = 737.338
"""lb/(h ft²) in one kg/(m² s)."""
_GRADIENT = 817.22
"""Pa/m in one inch of water a foot."""


def robbins(flux: Any, gas_flux: Any, density: Any, gas_density: Any, viscosity: Any, packing_factor: Any) -> Any:
    """The gas's pressure gradient in Pa/m, by Robbins (1991). `packing_factor` is his dry one, in 1/ft.

    In inches of water a foot it is x + 0.4 (L_f / 20000)^0.1 x⁴, with x = 7.4e-8 G_f² 10^(2.7e-5 L_f).

    >>> round(robbins(12.2, 2.03, 1000, 1.1853, 1e-3, 24))
    310
    """
    packing = (packing_factor / 20) ** 0.5
    liquid = _FLUX * flux * 999.55 / density * packing * (1e3 * viscosity) ** 0.1
    x = 7.4e-8 * (_FLUX * gas_flux * packing) ** 2 * 1.2014 / gas_density * 10 ** (2.7e-5 * liquid)
    return _GRADIENT * (x + 0.4 * (liquid / 20000) ** 0.1 * x**4)


def flooding_gradient(packing_factor: Any) -> Any:
    """Pa/m at which a packing floods: 0.115 F^0.7 inches of water a foot, by Kister and Gill (1991).

    >>> round(flooding_gradient(65))
    1746
    """
    return _GRADIENT * 0.115 * packing_factor**0.7


def onda(flux: Any, specific_area: Any, density: Any, viscosity: Any, surface_tension: Any) -> Any:
    """The wetted share of a ceramic packing, by Onda, Takeuchi and Okumoto (1968).

    1 - exp(-1.45 (σ_c / σ)^0.75 Re^0.1 Fr^-0.05 We^0.2), with σ_c = 0.061 N/m. For Re from 0.04 to 500.

    >>> round(onda(29.4, 150, 1182, 1.8e-3, 0.082), 2)
    0.74
    """
    reynolds, froude = flux / (specific_area * viscosity), flux**2 * specific_area / (density**2 * g)
    weber = flux**2 / (density * surface_tension * specific_area)
    return 1 - exp(-1.45 * (0.061 / surface_tension) ** 0.75 * reynolds**0.1 * froude**-0.05 * weber**0.2)


def jacobs_thomas_boehm(capacity_ratio: Any, depth: Any, jakob: Any) -> Any:
    """The Stanton number of a vapour that condenses on an immiscible liquid in a bed (1979).

    St = U_v A / (m_v c_v a_wet) = 0.40 B^-0.21 Z^-0.67 Ja. B is the liquid's heat capacity rate over the
    vapour's, Z the height in packing sizes, and Ja = Δh / (c_v ΔT).

    >>> round(jacobs_thomas_boehm(46.5, 10, 50), 2)
    1.91
    """
    return 0.40 * capacity_ratio**-0.21 * depth**-0.67 * jakob


def golshani_chen(flux: Any, density: Any, viscosity: Any, diffusivity: Any) -> Any:
    """The height of a transfer unit, in m, for desorption on 25 mm plastic Pall rings (1981).

    HTU = (L / μ)^0.34 (μ / ρ D)^0.5 / 113.6, with L in kg/(h m²) and D in cm²/s, up to 47.5 kg/(m² s). Fisher
    and Wright print D as m²/h, but both of their heights follow only with cm²/s.

    >>> round(golshani_chen(43.2, 1182, 1.8e-3, 2.2e-9), 2)
    1.16
    """
    return (3600 * flux / viscosity) ** 0.34 * (viscosity / (density * 1e4 * diffusivity)) ** 0.5 / 113.6
