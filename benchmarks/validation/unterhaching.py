from hotwell.flowsheets import unterhaching
from validation import table


def section() -> str:
    fs = unterhaching()
    design, year = fs.solve(), fs.annual(progress=False).hours
    own, mean = design["auxiliary_power"], year.mean(numeric_only=True)
    rows = [
        ["Gross power, MW †", "3.4", "3.40 (sizes the plant)", f"{mean.gross_power / 1e6:.2f}"],
        [
            "Gross efficiency, %",
            "10 to 13",
            f"{100 * design['gross_efficiency']:.1f}",
            f"{100 * mean.gross_efficiency:.1f}",
        ],
        ["Brine, l/s", "up to 150", f"{1e3 * design['well.volume_flow']:.0f}", "the same"],
        ["Heat rejected, MW", "22", f"{design['heat_rejected'] / 1e6:.1f}", f"{mean.heat_rejected / 1e6:.1f}"],
        ["Exhaust, °C", "about 85", *(f"{x['turbine_outlet_temperature'] - 273.15:.0f}" for x in (design, mean))],
        ["Own use, kW", "not given", f"{own / 1e3:.0f}", f"{mean.auxiliary_power / 1e3:.0f}"],
    ]
    for title, name, share in (("Fans", "fan_power", 49.7), ("Cooling pump", "cooling_pump_power", 25.9)):
        shares = 100 * design[name] / own, 100 * mean[name] / mean.auxiliary_power
        rows.append([f"{title}, % of own use", share, *(f"{x:.1f}" for x in shares)])
    return f"""## Unterhaching

{table(["", "Petrou (2014)", "January design", "Mean of pvlib's year (Greensboro)"], rows)}

The gross power is an input, and the rest are results of assumed efficiencies and sizes. The model's own use is
only the fans and the two pumps. The plant's also covers its controls and other auxiliaries, which would lower both
shares. The thesis's exhaust would need an isentropic efficiency near 0.55, against the assumed 0.85.
"""
