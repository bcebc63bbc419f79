"""Small flowsheets around one heat sink, and hand calculations to compare them with."""

import math

from fluids.geometry import AirCooledExchanger
from ht.air_cooler import dP_ESDU_high_fin, h_Briggs_Young

from hotwell import Flowsheet
from hotwell.units import AirCooledCondenser, AirPrecooler, CoolingPond, Heater, Pump, Sink, Source, SprayCanal

BTU_PER_DAY_FT2 = 0.131441
"""In W/m²."""


def _weather(fs, kind, air, humidity, values):
    if issubclass(kind, CoolingPond | SprayCanal):
        fs.unit = kind(air_temperature=air, relative_humidity=humidity, **values)
    else:
        fs.unit, fs.exhaust = kind(**values), Sink()
        fs.ambient = Source("moist-air", T=air, p=101325, relative_humidity=humidity)
        fs.connect(fs.ambient, fs.unit.air, fs.exhaust)


def cooler(kind, hot=313.15, flow=1000, air=293.15, humidity=0.5, **values):
    fs = Flowsheet()
    _weather(fs, kind, air, humidity, values)
    fs.hot, fs.cold = Source("water", T=hot, p=2e5, flow=flow), Sink()
    fs.connect(fs.hot, fs.unit.water, fs.cold)
    return fs


def loop(kind, air=293.15, humidity=0.5, **values):
    fs = Flowsheet()
    _weather(fs, kind, air, humidity, values)
    fs.pump, fs.heater = Pump(efficiency=0.8), Heater(duty=50e6)
    fs.connect(fs.unit.water, fs.pump, fs.heater, fs.unit.water, fluid="water")
    fs.pump.outlet.specify(p=3e5)
    return fs


def condenser(fluid="water", vapor=None, air=293.15, humidity=0.5, **values):
    fs = Flowsheet()
    _weather(fs, AirCooledCondenser, air, humidity, values)
    fs.vapor, fs.liquid = Source(fluid, flow=20, **vapor or {"quality": 0.9}), Sink(quality=0)
    fs.connect(fs.vapor, fs.unit.hot, fs.liquid)
    return fs


def precooler(air=308.15, humidity=0.2, **values):
    fs = Flowsheet()
    fs.ambient = Source("moist-air", T=air, p=101325, relative_humidity=humidity, flow=1000)
    fs.unit, fs.exhaust = AirPrecooler(**values), Sink()
    fs.connect(fs.ambient, fs.unit, fs.exhaust)
    return fs


def pond_loss(water, air, humidity, wind, sun):
    """W/m², net, from the study's own relations in its own units (section 3.3). The arguments are in SI."""

    def mm_hg(rankine):
        return 25.4 * math.exp(17.62 - 9500.8 / rankine)

    Ts, Ta = 1.8 * water + 0.33, 1.8 * air + 0.33
    es, ea = mm_hg(Ts), humidity * mm_hg(Ta)
    excess = max(Ts / (1 - 0.378 * es / 760) - Ta / (1 - 0.378 * ea / 760), 0)
    convected = (14 * wind / 0.44704 + 22.4 * excess ** (1 / 3)) * (es - ea + 0.255 * (Ts - Ta))
    radiated = 0.97 * 4.11e-8 * (Ts**4 - Ta**4 * (0.6 + 0.031 * ea**0.5))
    return (convected + radiated) * BTU_PER_DAY_FT2 - 0.94 * sun


def bundle_by_ht(flux, rows=5):
    """The air film by bare area and ESDU's pressure loss, for air at 20 °C and `flux` per face area."""
    bank = AirCooledExchanger(
        tube_rows=rows,
        tube_passes=1,
        tubes_per_row=1000,
        tube_length=10,
        tube_diameter=0.0254,
        fin_thickness=0.000406,
        fin_density=1 / 0.00254,
        fin_diameter=0.05715,
        pitch_normal=0.0635,
        pitch_parallel=0.0635 * 3**0.5 / 2,
        corbels=True,
    )
    air = {"m": flux * 1000 * 0.0635 * 10, "rho": 1.199, "mu": 1.82e-5}
    shared = {name: getattr(bank, name) for name in ("A_min", "A_increase", "tube_diameter")} | air
    fins = ("A", "A_fin", "A_tube_showing", "fin_diameter", "bare_length", "fin_thickness")
    layout = ("flow_area_contraction_ratio", "pitch_parallel", "pitch_normal", "tube_rows")
    film = h_Briggs_Young(**shared, **{name: getattr(bank, name) for name in fins}, Cp=1006, k=0.0259, k_fin=205)
    return film, dP_ESDU_high_fin(**shared, **{name: getattr(bank, name) for name in layout})


def tva_canal(**values):
    """The example under the study's Fig. 3.4: 31.5 m³/s from 100 to 85 °F, at a wet bulb of 60 °F and 5 mph."""
    fs = cooler(SprayCanal, hot=310.93, flow=31.5e3, air=294.26, humidity=None, limit_temperature=288.71, **values)
    fs.cold.specify(T=302.59)
    return fs
