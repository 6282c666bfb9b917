#!/usr/bin/env python3
"""Measures the search beside CP-SAT on job shops with no buffers and with few operators.

    LOTSTREAM_BENCHMARKS=FOLDER benches/variants.py [--write] [PATTERN]...

It runs one program at a time, verifies every schedule of ours, and prints Markdown tables. A file takes
22 s, and a pattern such as `blocking` or `la21` keeps only the files whose path contains it. The Python
that runs it needs OR-Tools, and the machine should be otherwise idle.
"""

import argparse
import csv
import json
import os
import random
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from due_dates import Row, table
from measure import FRESH_SEED, LOTSTREAM, ROOT, THREADS, benchmark_folder, output, write_section

SETS = ["blocking", "operators"]
SHORT, LONG = 2, 10
# Jobs, machines, and operators or else no buffers.
FRESH_SHOPS = [(12, 8, 0), (18, 12, 0), (40, 8, 0), (12, 8, 5), (18, 12, 10), (25, 12, 11)]


@dataclass
class Instance:
    name: str
    file: Path
    best_known: int | None


@dataclass
class Result:
    instance: Instance
    short: float
    long: float
    cpsat: float

    def above_best(self, makespan: float) -> float:
        """In percent. Where no value is known, the best of this run stands in."""
        return 100 * (makespan / (self.instance.best_known or min(self.short, self.long, self.cpsat)) - 1)


def public_instances() -> list[Instance]:
    folder = benchmark_folder()
    with (folder / "variants.csv").open() as listing:
        rows = [row for row in csv.DictReader(listing) if row["file"].split("/")[0] in SETS]
    return [Instance(row["file"], folder / row["file"], int(row["best_known"])) for row in rows]


def fresh_instance(folder: Path, jobs: int, machines: int, operators: int) -> Instance:
    """Every job visits every machine once, for 1 to 99."""
    draw = random.Random(FRESH_SEED)
    buffer = "" if operators else ", buffer: 0"
    needs = ', needs: [(resource: "operator")]' if operators else ""
    resources = f'resources: [(name: "operator", count: {operators})], ' if operators else ""

    def product(job: int) -> str:
        visits = draw.sample(range(machines), machines)
        route = ", ".join(f'(machine: "M{machine}", per_unit: {draw.randint(1, 99)}{needs})' for machine in visits)
        return f'(name: "J{job}", parts: [(name: "J{job}", quantity: 1, route: [{route}])])'

    shop = ", ".join(f'(name: "M{machine}"{buffer})' for machine in range(machines))
    products = ",\n".join(product(job + 1) for job in range(jobs))
    name = f"operators/{jobs}x{machines}-{operators}" if operators else f"blocking/{jobs}x{machines}"
    file = folder / f"{name.replace('/', '-')}.ron"
    file.write_text(f'Scenario(name: "{name}", {resources}machines: [{shop}], products: [\n{products}])\n')
    return Instance(name, file, None)


def measure(instance: Instance, binary: Path, folder: Path) -> Result:
    def ours(seconds: int) -> float:
        result = folder / "result.json"
        output(binary, "optimize", instance.file, "--time-limit", seconds, "--threads", THREADS, "-o", result)
        output(binary, "verify", instance.file, result)
        return float(json.loads(result.read_text())["makespan"])

    print(instance.name, file=sys.stderr)
    peer = ROOT / "benches" / "peers" / "cpsat_variants.py"
    cpsat = output(sys.executable, peer, instance.file, LONG, THREADS).split()[0]
    return Result(instance, ours(SHORT), ours(LONG), float("inf" if cpsat == "None" else cpsat))


def tables(results: list[Result]) -> str:
    columns = [f"{SHORT} s", f"{LONG} s", f"CP-SAT, {LONG} s"]
    files: list[Row] = [[row.instance.name, row.instance.best_known, row.short, row.long, row.cpsat] for row in results]
    sets: list[Row] = []
    for name in SETS:
        if rows := [result for result in results if result.instance.name.startswith(name)]:
            gaps = [[row.above_best(makespan) for makespan in (row.short, row.long, row.cpsat)] for row in rows]
            means = [f"{statistics.mean(column):.2f}%" for column in zip(*gaps)]
            sets.append([name, *means, f"{sum(row.short <= row.cpsat for row in rows)} of {len(rows)}"])
    summary = table(["Above the best", *columns, f"{SHORT} s no worse than CP-SAT"], sets)
    return f"{table(['File', 'Best known', *columns], files)}\n\n{summary}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("patterns", nargs="*", metavar="PATTERN")
    parser.add_argument("--binary", type=Path, default=LOTSTREAM, help="default: that of `cargo build --release`")
    parser.add_argument("--fresh", action="store_true", help="generated shops that no setting was chosen on")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/benchmarks.md")
    arguments = parser.parse_args()
    if arguments.write and (arguments.patterns or arguments.fresh):
        parser.error("--write needs all the public files")
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} does not exist: run `cargo build --release`, or give --binary")
    if not arguments.fresh and "LOTSTREAM_BENCHMARKS" not in os.environ:
        parser.error("LOTSTREAM_BENCHMARKS must name the folder of benchmark files; see docs/benchmarks.md")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        instances = [fresh_instance(folder, *shop) for shop in FRESH_SHOPS] if arguments.fresh else public_instances()
        chosen = [each for each in instances if any(part in each.name for part in arguments.patterns or [""])]
        if not chosen:
            parser.error(f"no pattern matches any of {', '.join(each.name for each in instances)}")
        text = tables([measure(instance, arguments.binary.resolve(), folder) for instance in chosen])
    print(text)
    if arguments.write:
        write_section("variants", text)


if __name__ == "__main__":
    main()
