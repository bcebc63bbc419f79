import sys
from pathlib import Path

from scipy.integrate import quad
from scipy.optimize import brentq

from hotwell.units import CoolingPond, CoolingStorage, DryTower
from hotwell.units.correlations.air_side import finned_film, finned_loss
from validation import table

sys.path.append(str(Path(__file__).parents[2] / "tests"))
from sink_data import bundle_by_ht, cooler, pond_loss, tva_canal


def section() -> str:
    weather = (293.15, 0.5, 2.2, 200)
    pond, phased = (cooler(kind, hot=308.15, cooling_range=10).solve() for kind in (CoolingPond, CoolingStorage))
    area = quad(lambda T: 1000 * 4180 / pond_loss(T, *weather), 298.15, 308.15)[0]
    stores = cooler(CoolingStorage, flow=None, cooling_range=11, duty=450e6).solve()
    dry, wet = (cooler(DryTower, face_area=500, deluge=True, wetting=share).solve() for share in (0, 1))
    film, loss = bundle_by_ht(3.0)
    equilibrium = brentq(pond_loss, 270, 320, weather)
    rows = [
        ["Pond: equilibrium temperature, K", "the study's relations", equilibrium, pond["unit.limit_temperature"]],
        ["Pond: area, ha", "those relations, integrated", area / 1e4, pond["unit.area"] / 1e4],
        ["Pond: load, W/m²", "the study's rule of thumb", 375, pond["unit.duty"] / pond["unit.area"]],
        ["Spray canal: modules", "TVA's example, Fig. 3.4", 104, tva_canal().solve()["unit.modules"]],
        ["Phased cooling: each store at 6 m deep, ha", "section 4", 5, stores["unit.volume"] / 6e4],
        ["Phased cooling: share of a pond's water", "section 4", 0.5, phased["unit.makeup"] / pond["unit.makeup"]],
        ["Deluge: duty wet over dry", "section 3.5.7.4", 2.5, wet["unit.duty"] / dry["unit.duty"]],
        ["Finned tubes: air film, W/(m² K)", "Briggs and Young in ht", film, finned_film(3.0, 293.15, 1)],
        ["Finned tubes: loss of 5 rows, Pa", "ESDU in ht", loss, finned_loss(3.0, 293.15, 1.199, 5)],
    ]
    figures = [[name, source, f"{theirs:.4g}", f"{ours:.4g}"] for name, source, theirs, ours in rows]
    return f"""## Ponds, sprays and dry surfaces

The study is the Oak Ridge waste heat rejection study. The air is at 20 °C and 50 % humidity, with 2.2 m/s of wind and
200 W/m² of sun, except in TVA's example. The ponds cool 1000 kg/s from 35 to 25 °C, and the deluged tower takes water
at 40 °C.

{table(["", "Source", "Reference", "hotwell"], figures)}

- The pond's load and the deluge's gain depend on the water's temperature, and the study's round figures name none.
- The study's chart of spray NTU is lost, and falling drops stand in for it, thrown to an assumed 4 m. The study reports
  that published methods differ by a factor of 2.5 in the number of modules.
- The halving of water by phased cooling is for the south-eastern United States, and counts 1.3 m of rain a year.
  hotwell counts no rain, and no evaporation from the stores.
"""
