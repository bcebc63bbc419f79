"""Where the exergy and the money go."""

from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from hotwell.base.errors import InputError
from hotwell.economics import Economics
from hotwell.plot.canvas import AMBER, BLUE, GREEN, RED, Picture, Scale, Scales, digits
from hotwell.results.exergy import COLD, HEAT
from hotwell.results.result import Result, snapshot_of

_MOST_BARS = 14
EXERGY_COLORS = {"net power": GREEN, HEAT: GREEN, COLD: BLUE, "destroyed": RED, "rejected": AMBER}


class Bar(NamedTuple):
    name: str
    value: float
    kind: str


class CostPanel(NamedTuple):
    title: str
    unit: str
    total: float
    bars: list[tuple[str, float]]


def exergy_bars(result: Result) -> tuple[list[Bar], list[Bar]]:
    """What is supplied, and where it goes: the products first, and then the losses, the largest first."""
    table = result.exergy().breakdown()
    power = table.power.sum()
    total = table.supplied.sum() + max(-power, 0)
    if not total > 1e-6:
        raise InputError("No exergy is supplied to this flowsheet, so there is none to break down.")
    supplied = [Bar(*item, "supplied") for item in _largest({"power": max(-power, 0), **table.supplied}, total)]
    used = [Bar("net power", power, "net power")] if power > 0 else []
    for kind in (kind for kind in EXERGY_COLORS if kind in table):
        used += [Bar(*item, kind) for item in _largest(table[kind].to_dict(), total)]
    return supplied, used


def exergy(result: Result, *, units: str | None = None) -> Figure:
    """How the exergy supplied divides into net power or heat, what each unit destroys, and what is rejected."""
    scales, (supplied, used) = Scales.of(result, units), exergy_bars(result)
    total = sum(bar.value for bar in supplied)
    scale, figure = scales("W", total), Picture(7, 1.6 + 0.27 * len(used))
    axes = figure.chart(scale.label("exergy"), "", f"Exergy supplied: {scale.show(total)}")
    _bars(axes, [(name, value, EXERGY_COLORS[kind]) for name, value, kind in used], scale, total)
    add_exergy_key(figure, used)
    return figure.settle()


def add_exergy_key(figure: Figure, bars: list[Bar], place: Any = "outside lower center") -> None:
    handles = [Patch(color=EXERGY_COLORS[kind], label=kind) for kind in dict.fromkeys(bar.kind for bar in bars)]
    figure.legend(handles=handles, loc=place, ncols=4, frameon=False, fontsize=9)


def cost_panels(result: Result) -> list[CostPanel]:
    blocks: list[Any] = [unit for unit in snapshot_of(result).units if isinstance(unit, Economics)]
    if not blocks:
        raise InputError("The flowsheet has no Economics, so it has no costs to break down.")
    panels = []
    for block in blocks:
        capital = result[block.capital_cost]
        yearly = {
            "fixed charges": result[block.fixed_charge_rate] * capital,
            "maintenance": result[block.maintenance_rate] * capital,
            "operation": result[block.operating_cost],
        }
        yearly |= {name: result[x] for name, x in (block.standing_costs | block.running_costs).items()}
        purchased = {name: result[variable] for name, variable in block.equipment.items()}
        for title, unit, items in (("Purchased equipment", "money", purchased), ("Annual cost", "money/year", yearly)):
            if (total := sum(items.values())) > 0:
                title += f" of {block.label}" * (len(blocks) > 1)
                panels.append(CostPanel(title, unit, total, _largest(items, total)))
    if not panels:
        raise InputError("Nothing in the flowsheet has a cost.")
    return panels


def costs(result: Result, *, units: str | None = None) -> Figure:
    """The purchased cost of each item of equipment, and the parts of the annual cost."""
    scales, panels = Scales.of(result, units), cost_panels(result)
    heights = [len(panel.bars) + 0.5 for panel in panels]
    figure = Picture(7, len(panels) + 0.27 * sum(heights))
    grid = figure.add_gridspec(len(panels), height_ratios=heights)
    for k, (title, unit, total, ranked) in enumerate(panels):
        scale = scales(unit, total)
        axes = figure.chart(scale.name, "", f"{title}: {scale.show(total)}", (grid[k],))
        _bars(axes, [(name, value, AMBER if k % 2 else BLUE) for name, value in ranked], scale, total)
    return figure.settle()


def _largest(items: dict[str, float], total: float) -> list[tuple[str, float]]:
    """The items that are not zero, largest first, and the smallest together if there are many."""
    ranked = sorted(((name, x) for name, x in items.items() if abs(x) > 1e-7 * total), key=lambda item: -abs(item[1]))
    if len(ranked) <= _MOST_BARS:
        return ranked
    rest = ranked[_MOST_BARS - 1 :]
    return [*ranked[: _MOST_BARS - 1], (f"{len(rest)} others", sum(value for _, value in rest))]


def _bars(axes: Any, bars: list[tuple[str, float, str]], scale: Scale, total: float) -> None:
    names, values, colors = zip(*bars, strict=True)
    axes.barh(range(len(bars)), scale(values), 0.7, color=colors)
    for k, value in enumerate(values):
        text = f"{digits(scale(value), 3)} ({value / total:.1%})"
        axes.annotate(text, (scale(max(value, 0)), k), (4, 0), textcoords="offset points", va="center", size=8.5)
    axes.set_yticks(range(len(bars)), names, parse_math=False)
    axes.set(ylim=(len(bars) - 0.4, -0.6), xlim=scale([min(0, *values), max(values) + 0.25 * max(map(abs, values))]))
    axes.grid(False, axis="y")
