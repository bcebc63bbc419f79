"""Fluids and their states."""

from hotwell.properties import psychrometrics
from hotwell.properties.catalog import get_fluid
from hotwell.properties.fluid import Fluid, Phase, State
from hotwell.properties.peng_robinson import PengRobinson
from hotwell.properties.pure import PureFluid
from hotwell.properties.transport import Transport

__all__ = ["Fluid", "PengRobinson", "Phase", "PureFluid", "State", "Transport", "get_fluid", "psychrometrics"]
