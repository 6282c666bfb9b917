#!/usr/bin/env python3
"""Measures what concerns shops with arrivals: the standard shop, memory, and the rules that `evolve` finds.

    benches/dynamic.py [--release BINARY] [--write] [SET]...

The sets are standard, memory and evolve. It runs one program at a time, and prints Markdown tables. It needs
GNU `time` and an otherwise idle machine, and takes about 12 minutes.
"""

import argparse
import json
import re
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

from due_dates import Row, table
from measure import FRESH_SEED, LOTSTREAM, THREADS, output, write_section

# Hildebrandt, Heger and Scholz-Reiter, GECCO 2010: their rule for mean flow time.
PUBLISHED = (
    "run_time * ((next_run_time - next_run_time/run_time) * winq + 1 + max(run_time, steps_left - waited)"
    " * (max(run_time - next_run_time, run_time/(now - release + run_time)) + 1))"
)
REPLICATIONS = 200
ONE_QUEUE = """Scenario(vary: Exponential(1), machines: [(name: "server")], products: [
    (name: "job", arrivals: (every: Exponential(2), count: {count}), parts: [
        (name: "part", quantity: 1, route: [(machine: "server", per_unit: 1)])])])"""


@dataclass
class Bench:
    binary: Path
    release: Path | None
    scratch: Path

    def json(self, *words: object) -> Any:
        return json.loads(output(self.binary, *words, "--threads", THREADS, "--json"))

    def written(self, text: str) -> Path:
        file = self.scratch / f"{len(list(self.scratch.iterdir()))}.ron"
        file.write_text(text)
        return file

    def generated(self, flags: str, seed: int) -> str:
        return output(self.binary, "generate", *flags.split(), "--seed", seed)

    def means(self, file: Path, by: str, rules: Sequence[str], replications: int) -> dict[str, float]:
        flags = [word for rule in rules for word in ["--rule", rule]]
        ranked = self.json("compare", file, *flags, "--by", by, "--replications", replications, "--seed", FRESH_SEED)
        return {line["rule"]: line["metrics"][ranked["ranked_by"]]["mean"] for line in ranked["results"]}


def standard(bench: Bench) -> str:
    rules = ["fifo", "spt", "pt-winq-npt"]
    rows: list[Row] = []
    for load in [0.85, 0.95]:
        for arrivals, replications in [(2500, 400), (5000, 200), (100_000, 20)]:
            file = bench.written(bench.generated(f"dynamic --utilisation {load} --arrivals {arrivals}", FRESH_SEED))
            means = bench.means(file, "flow-time", rules, replications)
            rows.append([f"{load:.0%}", arrivals, replications, *(means[rule] for rule in rules)])
    return table(["Load", "Arrivals", "Replications", *(f"`{rule}`" for rule in rules)], rows)


def memory(bench: Bench) -> str:
    def cost(binary: Path, file: Path) -> tuple[Any, str, str]:
        peak = bench.scratch / "memory.txt"
        command = [binary, "compare", file, "--rule", "fifo", "--replications", 1, "--threads", 1, "--json"]
        seconds = []
        for _ in range(5):
            began = time.perf_counter()
            printed = output("time", "-f%M", "-o", peak, *command)
            seconds.append(time.perf_counter() - began)
        return json.loads(printed)["results"], f"{int(peak.read_text()) / 1000:.1f}", f"{min(seconds):.3f}"

    rows: list[Row] = []
    for count in [100_000, 1_000_000]:
        file = bench.written(ONE_QUEUE.format(count=count))
        results, *ours = cost(bench.binary, file)
        released, *theirs = cost(bench.release, file) if bench.release else (None, None, None)
        rows.append([count, *ours, *theirs, released and ("the same" if released == results else "DIFFERENT")])
    return table(["Arrivals", "Peak MB", "Seconds", "Release, MB", "Release, seconds", "Results"], rows)


@dataclass
class Case:
    name: str
    flags: str
    by: str
    seconds: int
    # The files that `evolve` gets, and those of the check afterwards.
    files: int = 1
    fresh_files: int = 1
    with_setups: bool = False
    peer: str | None = None

    def shop(self, bench: Bench, seed: int) -> Path:
        text = bench.generated(self.flags, seed)
        # Each of the three parts then has its own setup on every machine.
        return bench.written(re.sub(r'(machine: "M\d+",)', r"\1 setup: 8,", text) if self.with_setups else text)


CASES = [
    Case("Standard shop, 85%", "dynamic", "flow-time", 300, peer=PUBLISHED),
    Case("Standard shop, 95%", "dynamic --utilisation 0.95", "flow-time", 120, peer=PUBLISHED),
    Case("Standard shop, 85%", "dynamic", "tardiness", 120),
    Case(
        "Assemblies and setups",
        "dynamic --assemblies --utilisation 0.7 --arrivals 2000",
        "flow-time",
        60,
        with_setups=True,
    ),
    Case("18 books of 100 orders", "plant", "tardiness", 60, files=18, fresh_files=40),
]


def evolve(bench: Bench) -> str:
    rows: list[Row] = []
    formulas = []
    for case in CASES:
        print(case.name, case.by, file=sys.stderr)
        files = [case.shop(bench, seed) for seed in range(case.files)]
        found = bench.json("evolve", *files, "--by", case.by, "--time-limit", case.seconds)
        rules = [found["rival"], found["formula"], *([case.peer] if case.peer else [])]
        replications = REPLICATIONS if case.fresh_files == 1 else 1
        fresh = [case.shop(bench, FRESH_SEED + seed) for seed in range(case.fresh_files)]
        means = [bench.means(file, case.by, rules, replications) for file in fresh]
        gains = [f"{mean(1 - one[rule] / one[rules[0]] for one in means):.1%}" for rule in rules[1:]]
        stated = "{mean:.1%} ({low:.1%} to {high:.1%})".format(**found["gain"])
        cells = [case.name, case.by, case.seconds, found["simulations"], f"`{found['rival']}`", stated]
        rows.append([*cells, gains[0], gains[1] if case.peer else ""])
        formulas.append(f"- {case.name}, {case.by}: `{found['formula']}`")
    headers = ["Shop", "Metric", "Seconds", "Simulations", "Best rule", "Gain as stated", "Checked", "Published rule"]
    return "\n".join([table(headers, rows), "", *formulas])


SETS: dict[str, Callable[[Bench], str]] = {"standard": standard, "memory": memory, "evolve": evolve}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sets", nargs="*", metavar="SET")
    parser.add_argument("--binary", type=Path, default=LOTSTREAM, help="default: that of `cargo build --release`")
    parser.add_argument("--release", type=Path, help="the binary of release a6015ee, for the set memory")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/benchmarks.md")
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} does not exist: run `cargo build --release`, or give --binary")
    if not set(arguments.sets) <= set(SETS):
        parser.error(f"the sets are {', '.join(SETS)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.sets or SETS:
            text = SETS[name](Bench(arguments.binary.resolve(), arguments.release, Path(scratch)))
            print(f"{text}\n", flush=True)
            if arguments.write:
                write_section(name, text)


if __name__ == "__main__":
    main()
