"""Parts that any plant can use: a heat sink, a flash train, gas removal and costing."""

from hotwell.flowsheets.parts.costing import Costs, Price, add_economics
from hotwell.flowsheets.parts.flash_train import FlashTrain, add_flash_train
from hotwell.flowsheets.parts.gas_removal import GasName, GasRemoval, add_gas_removal
from hotwell.flowsheets.parts.heat_sinks import (
    AirPressure,
    AirTemperature,
    Approach,
    CondenserPinch,
    CoolingRange,
    HeatSink,
    RelativeHumidity,
    add_heat_sink,
)

__all__ = [
    "AirPressure",
    "AirTemperature",
    "Approach",
    "CondenserPinch",
    "CoolingRange",
    "Costs",
    "FlashTrain",
    "GasName",
    "GasRemoval",
    "HeatSink",
    "Price",
    "RelativeHumidity",
    "add_economics",
    "add_flash_train",
    "add_gas_removal",
    "add_heat_sink",
]
