"""A made-up log of a built plant, with known parameters and known faults."""

import numpy as np
import pandas as pd
from hand_wired import orc

EFFICIENCY, FOULED = 0.81, 0.9


def built():
    fs = orc()
    fs.freeze()
    return fs


def clean_log(count, seed=1):
    """Hourly rows with normal errors of 15 kW and 0.1 K."""
    fs, dice, hours = built(), np.random.default_rng(seed), np.arange(count)
    fs.specify({"turbine.efficiency": EFFICIENCY, "heater.UA": FOULED * fs.heater.UA.value})
    inputs = {"well.flow": 85 + 15 * np.sin(hours / 17), "condenser.T": 303 + 6 * np.sin(hours / 3.82)}
    table = fs.sweep(pd.DataFrame(inputs), outputs=["reinjection.T"], progress=False)
    measured = {
        "net_power [kW]": table.net_power / 1e3 + dice.normal(0, 15, count),
        "reinjection.T": table["reinjection.T"] + dice.normal(0, 0.1, count),
    }
    return pd.DataFrame({"time": pd.date_range("2024-01-01", periods=count, freq="h"), **inputs, **measured})


def spoiled(log):
    """The log with faults in its first 200 rows, and the reason that each of those rows should get."""
    log = log.astype({"well.flow": object})
    log.loc[10:29, ["well.flow", "net_power [kW]"]] = 0
    log.loc[41:69, "reinjection.T"] = log.loc[40, "reinjection.T"]
    log.loc[81:99, "condenser.T"] = log.loc[80, "condenser.T"]
    log.loc[[110, 120], "net_power [kW]"] *= 1.3
    log.loc[130, "well.flow"], log.loc[131, "well.flow"] = "Bad Input", -9999
    log.loc[141] = log.loc[140]
    log.loc[151, "time"] = log.loc[150, "time"]
    reasons = {
        range(10, 30): "outage: net_power is about zero",
        range(41, 70): "reinjection.T is stuck",
        range(81, 100): "condenser.T is stuck",
        (110, 120): "net_power is far from the model",
        (130,): "well.flow has no value",
        (131,): "well.flow is out of range",
        (141,): "repeats an earlier row",
    }
    return log, {row: reason for rows, reason in reasons.items() for row in rows}
