"""OR-Tools CP-SAT on three variants of the job shop: weighted tardiness, no buffers, and few operators.

    pip install ortools
    python cpsat_variants.py FILE [SECONDS] [WORKERS]      prints: value bound seconds

The value is the weighted tardiness if the file has due times, and the makespan otherwise. It is `None` if
no schedule was found. Covers products of one piece of one part, with whole-number times and no setups.
Every operation holds one of each resource.
"""

import sys
from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model
from shopfile import Record, load


def build(shop: Record) -> Any:
    model: Any = cp_model.CpModel()
    routes = [product["parts"][0]["route"] for product in shop["products"]]
    horizon = sum(step["per_unit"] for route in routes for step in route)
    without_buffer = {machine["name"] for machine in shop["machines"] if machine.get("buffer") == 0}
    held: dict[str, list[Any]] = defaultdict(list)
    runs = []
    ends = []
    for route in routes:
        starts = [model.new_int_var(0, horizon, "") for _ in route]
        for step, start, following in zip(route, starts, [*starts[1:], None]):
            runs.append(model.new_fixed_size_interval_var(start, step["per_unit"], ""))
            stay = runs[-1]
            if following is not None:
                model.add(following >= start + step["per_unit"])
                if step["machine"] in without_buffer:
                    stay = model.new_interval_var(
                        start, model.new_int_var(step["per_unit"], horizon, ""), following, ""
                    )
            held[step["machine"]].append(stay)
        ends.append(starts[-1] + route[-1]["per_unit"])
    for stays in held.values():
        model.add_no_overlap(stays)
    for resource in shop.get("resources", []):
        model.add_cumulative(runs, [1] * len(runs), resource["count"])

    def at_least(*values: Any) -> Any:
        bound = model.new_int_var(0, horizon, "")
        for value in values:
            model.add(bound >= value)
        return bound

    if "due" in shop["products"][0]:
        model.minimize(sum(p["weight"] * at_least(end - p["due"]) for p, end in zip(shop["products"], ends)))
    else:
        model.minimize(at_least(*ends))
    return model


def solve(path: str, seconds: str = "10", workers: str = "2") -> tuple[int | None, int, float]:
    """The seconds are those of the search alone, without reading the file or building the model."""
    solver: Any = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.num_workers = int(workers)
    found = solver.solve(build(load(path))) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    value = round(solver.objective_value) if found else None
    return value, round(solver.best_objective_bound), round(solver.wall_time, 2)


if __name__ == "__main__":
    print(*solve(*sys.argv[1:]))
