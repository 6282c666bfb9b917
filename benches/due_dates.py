#!/usr/bin/env python3
"""Measures the search on due dates, order books and flow shops, beside the last release and CP-SAT.

    LOTSTREAM_BENCHMARKS=FOLDER benches/due_dates.py [--release BINARY] [--write] [PATTERN]...

The sets are plants, tardiness, hard, generated, scale and stops. A pattern such as `hard` or `la21` keeps
only the cases whose name contains it. It runs one program at a time, verifies every schedule of ours, and
prints Markdown tables. It needs GNU `time` and a Python with OR-Tools, and an otherwise idle machine.
"""

import argparse
import csv
import json
import os
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from measure import FRESH_SEED, LOTSTREAM, ROOT, THREADS, benchmark_folder, output, write_section

SHORT, LONG = 1, 10
PLANTS = ["orders-0100", "orders-0300", "orders-1000"]
SMALL_SHOPS = ["jsp/ft06.txt", "fjsp/mk01.fjs", "assembly/YFJS05.txt"]
# The flags of `generate plant`, and the objective. The release cannot read the last four.
GENERATED = [
    ("--orders 100", "tardiness"),
    ("--orders 300", "tardiness"),
    ("--orders 1000", "tardiness"),
    ("--orders 300", "late"),
    ("--orders 300", "flow-time"),
    ("--orders 300 --mixed-calendars", "tardiness"),
    ("--orders 300 --under-way", "tardiness"),
    ("--orders 300 --operators", "tardiness"),
    ("--orders 300 --ovens", "tardiness"),
    ("--orders 300 --operators --ovens --under-way", "tardiness"),
]
NEW_FLAGS = ["--under-way", "--operators", "--ovens"]
LARGE = ["--orders 10000", "--orders 10000 --operators --ovens --under-way"]

Row = Sequence[str | float | None]


@dataclass
class Run:
    value: float
    seconds: float
    megabytes: float


def table(headers: Sequence[str], rows: Sequence[Row]) -> str:
    def show(cell: str | float | None) -> str:
        return "none" if cell is None else cell if isinstance(cell, str) else f"{cell:,.0f}"

    lines: list[Row] = [headers, ["---"] + ["--:"] * (len(headers) - 1), *rows]
    return "\n".join("| " + " | ".join(map(show, line)) + " |" for line in lines) if rows else ""


def ratio(value: float, other: float | None) -> str | None:
    return f"{value / other:.2f}" if other else None


def known_values(name: str) -> dict[str, int]:
    with (benchmark_folder() / name).open() as rows:
        return {row["file"]: int(row["best_known"]) for row in csv.DictReader(rows) if row["best_known"]}


@dataclass
class Bench:
    binary: Path
    release: Path | None
    patterns: list[str]
    scratch: Path

    def wants(self, name: str) -> bool:
        is_wanted = any(pattern in name for pattern in self.patterns or [""])
        if is_wanted:
            print(name, file=sys.stderr)
        return is_wanted

    def run(self, binary: Path, file: Path, objective: str, seconds: int | None) -> Run:
        """One whole command, reading and writing included."""
        result = self.scratch / "result.json"
        memory = self.scratch / "memory.txt"
        limit = ["--time-limit", seconds] if seconds else []
        command = [binary, "optimize", file, "--objective", objective, *limit, "--threads", THREADS, "-o", result]
        began = time.perf_counter()
        output("time", "-f%M", "-o", memory, *command)
        took = time.perf_counter() - began
        output(binary, "verify", file, result)
        return Run(float(json.loads(result.read_text())["optimization"]["value"]), took, int(memory.read_text()) / 1000)

    def ours(self, file: Path, objective: str, seconds: int | None) -> Run:
        return self.run(self.binary, file, objective, seconds)

    def released(self, file: Path, objective: str) -> float | None:
        return self.run(self.release, file, objective, LONG).value if self.release else None

    def best_rule(self, file: Path, objective: str, *rules: str) -> float:
        flags = [word for rule in rules for word in ["--rule", rule]]
        ranked = json.loads(output(self.binary, "compare", file, *flags, "--by", objective, "--json"))
        return float(ranked["results"][0]["metrics"][ranked["ranked_by"]]["mean"])

    def generate(self, flags: str) -> Path:
        file = self.scratch / "plant.ron"
        file.write_text(output(self.binary, "generate", "plant", *flags.split(), "--seed", FRESH_SEED))
        return file

    def order_book(self, file: Path, objective: str, is_readable: bool) -> Row:
        rule = self.best_rule(file, objective)
        released = self.released(file, objective) if is_readable else None
        short, long = (self.ours(file, objective, seconds).value for seconds in (SHORT, LONG))
        return [
            objective,
            rule,
            released,
            short,
            long,
            ratio(long, rule),
            ratio(short, released),
            ratio(long, released),
        ]


BOOK_HEADERS = [
    "Objective",
    "Best rule",
    "Release 10 s",
    "1 s",
    "10 s",
    "10 s / rule",
    "1 s / release",
    "10 s / release",
]


def plants(bench: Bench) -> str:
    files = [f"plants/{name}.ron" for name in PLANTS]
    rows = [
        [file, *bench.order_book(benchmark_folder() / file, "tardiness", True)] for file in filter(bench.wants, files)
    ]
    return table(["File", *BOOK_HEADERS], rows)


def generated(bench: Bench) -> str:
    rows = []
    for flags, objective in GENERATED:
        if bench.wants(f"generated {flags} {objective}"):
            is_readable = not any(flag in flags for flag in NEW_FLAGS)
            rows.append([f"`{flags}`", *bench.order_book(bench.generate(flags), objective, is_readable)])
    return table(["`generate plant`", *BOOK_HEADERS], rows)


def cpsat_tardiness(file: Path) -> float | None:
    value = output(sys.executable, ROOT / "benches" / "peers" / "cpsat_variants.py", file, LONG, THREADS).split()[0]
    return None if value == "None" else float(value)


def cpsat_makespan(file: Path) -> float | None:
    solutions = output(sys.executable, ROOT / "benches" / "peers" / "cpsat.py", file, LONG, THREADS).splitlines()
    return min((float(line.split()[1]) for line in solutions), default=None)


def public_set(bench: Bench, folder: str, objective: str, cpsat: Callable[[Path], float | None]) -> str:
    rows: list[Row] = []
    gaps: list[list[float]] = [[], [], [], []]
    for name, best in known_values("variants.csv").items():
        if name.startswith(folder) and bench.wants(name):
            file = benchmark_folder() / name
            ours = [bench.ours(file, objective, seconds).value for seconds in (SHORT, LONG)]
            values = [*ours, bench.released(file, objective), cpsat(file)]
            rows.append([name, best, *values])
            for column, value in zip(gaps, values, strict=True):
                column.extend([] if value is None else [100 * (value / best - 1)])
    if rows:
        means = [f"{mean(column):.2f}% on {len(column)}" if column else None for column in gaps]
        rows.append(["Mean above the best known", "", *means])
    return table(["File", "Best known", "1 s", "10 s", "Release 10 s", "CP-SAT 10 s"], rows)


def scale(bench: Bench) -> str:
    rows: list[Row] = []
    for flags in LARGE:
        if bench.wants(f"scale {flags}"):
            file = bench.generate(flags)
            run = bench.ours(file, "tardiness", LONG)
            rule = bench.best_rule(file, "tardiness", "order-atc")
            rows.append([f"`{flags}`", rule, run.value, f"{run.seconds:.1f}", run.megabytes])
    return table(["`generate plant`", "`order-atc`", "10 s", "Seconds in all", "Peak MB"], rows)


def stops(bench: Bench) -> str:
    rows: list[Row] = []
    for name in SMALL_SHOPS:
        if bench.wants(f"stops {name}"):
            run = bench.ours(benchmark_folder() / name, "makespan", None)
            rows.append([name, known_values("reference.csv")[name], run.value, f"{run.seconds:.1f}"])
    return table(["File", "Optimum", "With no limit", "Took, s"], rows)


SETS: dict[str, Callable[[Bench], str]] = {
    "plants": plants,
    "tardiness": lambda bench: public_set(bench, "tardiness/", "tardiness", cpsat_tardiness),
    "hard": lambda bench: public_set(bench, "hard/", "makespan", cpsat_makespan),
    "generated": generated,
    "scale": scale,
    "stops": stops,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("patterns", nargs="*", metavar="PATTERN")
    parser.add_argument("--binary", type=Path, default=LOTSTREAM, help="default: that of `cargo build --release`")
    parser.add_argument(
        "--release", type=Path, help="the binary of release a6015ee; without it, its columns stay empty"
    )
    parser.add_argument("--write", action="store_true", help="put the tables into docs/benchmarks.md")
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} does not exist: run `cargo build --release`, or give --binary")
    if "LOTSTREAM_BENCHMARKS" not in os.environ:
        parser.error("LOTSTREAM_BENCHMARKS must name the folder of benchmark files; see docs/benchmarks.md")
    if arguments.write and not set(arguments.patterns) <= set(SETS):
        parser.error(f"--write needs whole sets: {', '.join(SETS)}")
    with tempfile.TemporaryDirectory() as scratch:
        # A pattern that names a set means that set, although `tardiness` also occurs in others.
        others = [pattern for pattern in arguments.patterns if pattern not in SETS]
        for name, measure in SETS.items():
            is_whole = not arguments.patterns or name in arguments.patterns
            bench = Bench(arguments.binary.resolve(), arguments.release, [] if is_whole else others, Path(scratch))
            if (is_whole or others) and (text := measure(bench)):
                print(f"{text}\n", flush=True)
                if arguments.write:
                    write_section(name, text)


if __name__ == "__main__":
    main()
