"""One design, entered in other ways: by other figures, under other names and in another order."""

from hotwell import Flowsheet
from hotwell.model.flowsheet import names_of
from hotwell.model.unit import arguments_of, units_in
from hotwell.units import AirCooledCondenser, Condenser, FlashVessel, HeatExchanger, Pipe, Pump, Separator, Turbine


def rebuilt(fs, random):
    """The same units, streams and specifications, shuffled and renamed. Also returns each unit's new name."""
    units = units_in(fs)
    random.shuffle(units)
    pool = ["well", "turbine", "default", "condenser", *(f"k{i}" for i in range(len(units)))]
    names = dict(zip((unit.label for unit in units), random.sample(pool, len(units)), strict=True))
    other, twins = Flowsheet(), {}
    for unit in sorted(units, key=lambda unit: bool(unit.on_shaft)):
        positional, named = arguments_of(unit)
        named = {key: x for key, x in named.items() if key not in unit.variables and len(unit.ports) != 1}
        twins[unit] = twin = type(unit)(*([twins[x] for x in unit.on_shaft] or positional), **named)
        setattr(other, names[unit.label], twin)
        twin.specify(**{key: x.value if x.fixed else None for key, x in unit.variables.items()})
    ports = {id(a): b for unit, twin in twins.items() for a, b in zip(unit.ports, twin.ports, strict=True)}
    for stream in streams_of(units):
        outlet, inlet = ports[id(stream.source)], ports[id(stream.destination)]
        other.connect(outlet, inlet, fluid=stream.fluid)
        random.choice([outlet, inlet]).specify(**{key: x.value for key, x in stream.variables.items() if x.fixed})
    other.net_power = fs.net_power.value if fs.net_power.fixed else None
    return other, names


def streams_of(units):
    return [port.stream for unit in units for path in unit.paths for port in path.outlets]


def swaps(fs):
    """Each specification that sizes something, with the others that could stand in its place."""
    for unit in units_in(fs):
        if isinstance(unit, Turbine | Pump):
            yield unit.efficiency, [unit.power, unit.outlet.h, *_temperature(unit.outlet)]
        elif isinstance(unit, HeatExchanger):
            yield unit.pinch, [unit.duty, unit.UA, *_temperature(unit.hot.outlet), *[unit.area] * unit.U.fixed]
            yield unit.cold_pressure_drop, [unit.cold.inlet.p] if unit.cold_pressure_drop.value else []
        elif isinstance(unit, AirCooledCondenser):
            yield unit.initial_difference, [unit.hot.outlet.p, unit.face_area]
        elif isinstance(unit, Pipe):
            yield unit.pressure_drop, [unit.outlet.p, unit.resistance]
        elif isinstance(unit, Condenser):
            yield unit.T, [unit.p, unit.inlet.p, unit.outlet.p]
            yield unit.p, [unit.T, unit.inlet.p]
        elif isinstance(unit, FlashVessel) and not isinstance(unit, Separator):
            yield unit.p, [unit.vapor.p, unit.liquid.p, unit.vapor.T]
    streams = streams_of(units_in(fs))
    for stream in streams:
        if stream.source.path.inlets:
            level = [x for x in streams if x.fluid is stream.fluid and abs(x.p.value / stream.p.value - 1) < 0.06]
            yield stream.p, [x.p for x in level if x.source.path.inlets]
    yield fs.well.flow, [fs.net_power]


def _temperature(port):
    return [port.T] * (port.stream.phase.value != 1 and not any(x.fixed for x, _ in port.stream.phase_rules()))


def reentered(fs, random):
    """Change how a solved design is specified, where that leaves it well posed. Returns what was changed."""
    changed, candidates = [], [(old, new) for old, new in swaps(fs) if old.fixed]
    for old, others in random.sample(candidates, len(candidates)):
        others = [x for x in others if not x.fixed]
        if others and random.random() < 0.8:
            new = random.choice(others)
            before, after = (names_of(fs).name_of(x) for x in (old, new))
            if abs(fs.sensitivities([after], [before]).iloc[0, 0] * old.value / new.value) > 1e-3:
                fs.specify({after: new.value, before: None})
                changed.append((before, after))
    return changed
