"""The peer for dispatching: job-shop-lib under its shortest-processing-time rule.

python job_shop_lib_rule.py FILE      prints: makespan simulations-per-second
"""

import sys
import time

from job_shop_lib import JobShopInstance, Operation
from job_shop_lib.dispatching.rules import DispatchingRuleSolver
from shopfile import load

if __name__ == "__main__":
    routes = [product["parts"][0]["route"] for product in load(sys.argv[1])["products"]]
    instance = JobShopInstance([[Operation(int(s["machine"][1:]), s["per_unit"]) for s in route] for route in routes])
    solver = DispatchingRuleSolver("shortest_processing_time", ready_operations_filter="non_immediate_operations")
    began, runs = time.perf_counter(), 0
    while time.perf_counter() - began < 2:
        makespan, runs = solver.solve(instance).makespan(), runs + 1
    print(makespan, round(runs / (time.perf_counter() - began), 1))
