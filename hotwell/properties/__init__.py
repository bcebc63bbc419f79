"""Fluids and their states."""

from hotwell.properties.catalog import get_fluid
from hotwell.properties.fluid import Fluid, Phase, State
from hotwell.properties.peng_robinson import PengRobinson

__all__ = ["Fluid", "PengRobinson", "Phase", "State", "get_fluid"]
