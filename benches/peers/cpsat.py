"""The peer to beat: OR-Tools CP-SAT on the same problem, sublot sizes and shared setups included.

    pip install ortools
    python cpsat.py FILE [SECONDS] [WORKERS] [variable|equal]      prints each solution's seconds and makespan

Covers whole-number times, `max_sublots`, nested parts with whole kitting, and alternative
machines for steps without setups. Sublots of a part keep their order along the route, so the
bound holds for the real problem only where every sublot may be a single piece.
"""

import sys
from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model
from shopfile import Record, all_parts, load, options


def sublot_sizes(model: Any, part: Record, lots: str) -> list[Any]:
    quantity = part["quantity"]
    count = min(quantity, part.get("max_sublots", 10))
    even = [quantity // count + (s < quantity % count) for s in range(count)]
    if count == quantity or lots == "equal":
        return even  # With shared setups, single pieces can mimic any coarser split.
    sizes = [model.new_int_var(int(s == 0), quantity, "") for s in range(count)]
    model.add(sum(sizes) == quantity)
    for size, following in zip(sizes, sizes[1:]):
        model.add(following <= quantity * size)  # Empty sublots go last, or one could set up early.
    for size, hint in zip(sizes, even):
        model.add_hint(size, hint)
    return sizes


def build(shop: Record, lots: str) -> Any:
    model: Any = cp_model.CpModel()
    horizon = sum(p.get("assembly", 0) + p.get("release", 0) for p in shop["products"]) + sum(
        max(o.get("setup", 0) + o["per_unit"] * part["quantity"] for o in options(s))
        for p in shop["products"]
        for part in all_parts(p)
        for s in part["route"]
    )
    makespan = model.new_int_var(0, horizon, "makespan")
    intervals: dict[str, list[Any]] = defaultdict(list)
    work: dict[str, list[Any]] = defaultdict(list)

    def time() -> Any:
        return model.new_int_var(0, horizon, "")

    def flexible(step: Record, size: Any, arrival: Any) -> Any:
        start, end = time(), time()
        model.add(start >= arrival)
        chosen = [model.new_bool_var("") for _ in options(step)]
        model.add_exactly_one(chosen)
        model.add(end == start + sum(c * o["per_unit"] * size for c, o in zip(chosen, options(step))))
        for on, option in zip(chosen, options(step)):
            length = option["per_unit"] * size
            intervals[option["machine"]].append(model.new_optional_fixed_size_interval_var(start, length, on, ""))
            work[option["machine"]].append(on * length)
        return end

    def dedicated(step: Record, size: Any, arrival: Any, previous_end: Any) -> Any:
        setup, run = step.get("setup", 0), step["per_unit"] * size
        start = time()
        if isinstance(size, int) and (previous_end is None or not setup):
            interval, end = model.new_fixed_size_interval_var(start, setup + run, ""), start + setup + run
            model.add(start >= arrival)
        else:
            end, length = time(), time()
            interval = model.new_interval_var(start, length, end, "")
            # A sublot that keeps the setup holds the machine from its predecessor's end.
            keeps = model.new_bool_var("")
            model.add(end >= arrival + run)
            model.add(length >= run)
            model.add(start >= arrival).only_enforce_if(~keeps)
            model.add(length == setup + run).only_enforce_if(~keeps)
            if previous_end is None:
                model.add(keeps == 0)
            else:
                model.add(start == previous_end).only_enforce_if(keeps)
            work[step["machine"]].append(length - run)
        if previous_end is not None:
            model.add(start >= previous_end)
        elif isinstance(size, int):
            work[step["machine"]].append(setup)
        intervals[step["machine"]].append(interval)
        work[step["machine"]].append(run)
        return end

    def schedule(part: Record, release: Any) -> list[Any]:
        kitted = release
        if part.get("parts"):
            kitted = time()
            for child in part["parts"]:
                for end in schedule(child, release):
                    model.add(kitted >= end)
        previous: list[Any] = [None] * len(part["route"])
        finished = []
        for size in sublot_sizes(model, part, lots):
            arrival = kitted
            for k, step in enumerate(part["route"]):
                if step.get("alternatives"):
                    arrival = flexible(step, size, arrival)
                else:
                    arrival = previous[k] = dedicated(step, size, arrival, previous[k])
            finished.append(arrival)
        return finished

    for product in shop["products"]:
        for part in product["parts"]:
            for end in schedule(part, product.get("release", 0)):
                model.add(makespan >= end + product.get("assembly", 0))
    least_assembly = min(p.get("assembly", 0) for p in shop["products"])
    for machine, on_machine in intervals.items():
        model.add_no_overlap(on_machine)
        model.add(makespan >= sum(work[machine]) + least_assembly)
    model.minimize(makespan)
    return model


class Printer(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self) -> None:
        print(round(self.wall_time, 3), round(self.objective_value), flush=True)


def solve(path: str, seconds: str = "10", workers: str = "2", lots: str = "variable") -> None:
    """The seconds are those of the search alone, without reading the file or building the model."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.num_workers = int(workers)
    solver.solve(build(load(path), lots), Printer())


if __name__ == "__main__":
    solve(*sys.argv[1:])
