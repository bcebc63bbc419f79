from hotwell.flowsheets import kalina
from validation import table


def section() -> str:
    result = kalina(
        ammonia_fraction=0.88,
        separator_pressure="19 bar",
        separator_temperature="120 degC",
        condenser_pressure="6 bar",
        turbine_efficiency=0.8,
    ).solve()
    rows = [
        ["Vapour fraction", 0.920985, f"{result['vapor_fraction']:.6f}"],
        ["Turbine work per kg of solution, J", 139242, f"{result['turbine_power'] / result['working_fluid_flow']:.0f}"],
        ["Exhaust temperature, K", 350.74, f"{result['turbine_outlet_temperature']:.2f}"],
        ["Exhaust vapour fraction", 0.9553, f"{result['turbine.outlet.quality']:.4f}"],
        ["Bubble point in the condenser, K", 286.15, f"{result['condenser.T']:.2f}"],
    ]
    return f"""## Kalina cycle

88 % ammonia, separated at 19 bar and 120 °C and expanded to 6 bar at an efficiency of 0.8.

{table(["", "teqp 0.23.2", "hotwell"], rows)}

The tests hold the 48 check values of IAPWS G4-01 to their printed digits.
"""
