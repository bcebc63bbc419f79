"""The convergence map: seeded feasible designs of every plant, each solved cold on a new flowsheet.

    python benchmarks/convergence.py [--count 1000] [--seed 0] [--family NAME] [DRAW ...]

Feasibility is settled before the cold solve, and without it:

- `binary` and `flash` on pure water with a given condenser are calculated with CoolProp alone, and so is the answer.
- `kalina` is feasible by construction. Its separator is checked with teqp, and its pinches on a dense grid.
- Every other design has to be reached by continuation from its plant's defaults, and the cold answer has to be the
  same. Candidates that continuation does not reach, or finds invalid, are drawn again and counted as `redrawn`.

An inverse or rating draw gives a result of such a design in place of one of its inputs. In every answer, each stream
of a pure fluid is also recalculated with CoolProp.
"""

import argparse
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from convergence_map import FAMILIES, attempt, draw, family_of
from kalina_designs import flash_faults

COLUMNS = ("drawn", "solved", "failed", "wrong", "redrawn", "seconds")


def run(seed: int, numbers: list[int]) -> bool:
    """Print each failure as it comes, and then the table. Returns whether the map meets its target."""
    rows: dict[str, Counter] = defaultdict(Counter)
    for number in numbers:
        began = time.perf_counter()
        design = draw(seed, number)
        outcome, reason = attempt(design)
        tally = {"drawn": 1, outcome: 1, "redrawn": design.redrawn, "seconds": time.perf_counter() - began}
        rows[family_of(number)].update(tally)
        if reason:
            print(f"draw {number} {outcome}: {design}\n  {reason}", flush=True)
    total = sum(rows.values(), Counter())
    print(f"\n{f'seed {seed}':22}", *(f"{column:>8}" for column in COLUMNS))
    for name, row in [*((name, rows[name]) for name in FAMILIES if name in rows), ("all", total)]:
        print(f"{name:22}", *(f"{row[column]:8.0f}" for column in COLUMNS))
    print(f"{total['solved'] / total['drawn']:.1%} solved")
    return total["solved"] >= 0.995 * total["drawn"] and not total["wrong"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("draws", nargs="*", type=int, metavar="DRAW", help="run only the draws with these numbers")
    parser.add_argument("--count", type=int, default=1000, help="how many designs to draw")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--family", action="append", choices=FAMILIES, metavar="NAME", help="keep only this family")
    parser.add_argument("--mixture-states", type=int, metavar="N", help="instead, check N ammonia-water states")
    options = parser.parse_args()
    if options.mixture_states:
        faults = [fault for seed in range(options.mixture_states) for fault in flash_faults(seed)]
        print(f"{options.mixture_states} states, {len(faults)} faults", *faults, sep="\n  ")
        sys.exit(bool(faults))
    chosen = [n for n in options.draws or range(options.count) if family_of(n) in (options.family or FAMILIES)]
    if not chosen:
        parser.error("these options leave no draws")
    sys.exit(not run(options.seed, chosen))
