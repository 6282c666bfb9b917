"""The peer for simulation speed: the smallest SimPy model of a job shop, shortest step first.

pip install simpy
python simpy_shop.py FILE      prints: makespan simulations-per-second
"""

import sys
import time
from collections.abc import Generator
from typing import Any

import simpy
from shopfile import load


def simulate(routes: list[list[tuple[str, int]]]) -> float:
    env = simpy.Environment()
    machines = {name: simpy.PriorityResource(env) for name in {name for route in routes for name, _ in route}}

    def job(route: list[tuple[str, int]]) -> Generator[Any, None, None]:
        for name, duration in route:
            with machines[name].request(priority=duration) as turn:
                yield turn
                yield env.timeout(duration)

    for route in routes:
        env.process(job(route))
    env.run()
    return float(env.now)


def routes_of(file: str) -> list[list[tuple[str, int]]]:
    jobs = [product["parts"][0]["route"] for product in load(file)["products"]]
    return [[(step["machine"], step["per_unit"]) for step in job] for job in jobs]


if __name__ == "__main__":
    routes = routes_of(sys.argv[1])
    began, runs = time.perf_counter(), 0
    while time.perf_counter() - began < 2:
        makespan, runs = simulate(routes), runs + 1
    print(makespan, round(runs / (time.perf_counter() - began), 1))
