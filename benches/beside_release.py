#!/usr/bin/env python3
"""Measures the present tree beside release a6015ee, in one run. docs/benchmarks.md has the method.

It exits with 1 if a workload is over its limit, or if the two builds disagree where they must agree.
"""

import argparse
import io
import os
import re
import subprocess
import sys
import tarfile
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import fresh

RELEASE = "a6015ee"
ROOT = Path(__file__).resolve().parent.parent
STORE = ROOT / "target" / "beside-release"
SEED = 1
ROUNDS = 20


def plant(products: int, machines: int) -> str:
    """With calendars, a group, families, alternatives, transfers and subassemblies, and each lot in three."""
    shop = fresh.RealShop("plant", "tardiness", products, machines, calendars=True, changeovers=True, nested=True)
    return shop.text(SEED).replace("max_sublots: 4,", "max_sublots: 4, split: Equal(3),")


SHOPS: dict[str, Callable[[], str]] = {
    "job-shop.txt": lambda: fresh.job_shop(30, 20, SEED),
    "lots.ron": lambda: fresh.RealShop("lots", "tardiness", 6, 24).text(SEED),
    "due-dates.ron": lambda: fresh.RealShop("due-dates", "tardiness", 8, 8).text(SEED),
    "small-plant.ron": lambda: plant(8, 12),
    "plant.ron": lambda: plant(40, 20),
    "large-plant.ron": lambda: plant(1000, 40),
    "chance.ron": lambda: fresh.dynamic_shop(20, 10, SEED),
}


@dataclass(frozen=True)
class Workload:
    """What benches/workloads.rs is to do, on which shop, and how many calls one measurement takes."""

    name: str
    shop: str
    work: str
    calls: int
    limit: float = 1.05

    @property
    def is_search(self) -> bool:
        return self.work.startswith("search")


WORKLOADS = [
    Workload("simulate, job shop, `spt`", "job-shop.txt", "simulate spt", 200),
    Workload("simulate, job shop, `twkr`", "job-shop.txt", "simulate twkr", 200),
    Workload("simulate, plant, `twkr`", "plant.ron", "simulate twkr", 20),
    Workload("simulate, plant, `atc`", "plant.ron", "simulate atc", 20),
    Workload("simulate, chance, `pt-winq-npt`", "chance.ron", "chance pt-winq-npt", 5),
    Workload("replay, job shop", "job-shop.txt", "replay", 1000),
    Workload("replay, plant", "plant.ron", "replay", 100),
    Workload("evaluate, job shop", "job-shop.txt", "evaluate makespan", 1000),
    Workload("evaluate, plant", "plant.ron", "evaluate tardiness", 100),
    Workload("search, job shop, makespan", "job-shop.txt", "search makespan 20000", 1),
    Workload("search, lots, makespan", "lots.ron", "search makespan 10000", 1),
    Workload("search, lots, tardiness", "due-dates.ron", "search tardiness 10000", 1),
    Workload("search, plant, makespan", "small-plant.ron", "search makespan 5000", 1),
    Workload("search, plant, tardiness", "small-plant.ron", "search tardiness 5000", 1),
    Workload("read, 1,000 products in RON", "large-plant.ron", "read", 1, limit=2),
]


@dataclass
class Measurement:
    """What one call costs in one build, and what it finds."""

    found: str = ""
    seconds: float = float("inf")
    instructions: float | None = None


def output(*command: object) -> bytes:
    done = subprocess.run([str(word) for word in command], cwd=ROOT, stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        sys.exit(f"error: this failed: {' '.join(str(word) for word in command)}")
    return done.stdout


def build(tree: Path) -> None:
    flags = ["--release", "--locked", "--lib", "--package", "lotstream", "--target-dir", tree / "target"]
    output("cargo", "build", "--manifest-path", tree / "Cargo.toml", *flags)


def release_tree(built: Path | None) -> Path:
    """The release's source with its library built: from git history, or a tree that is checked against it."""
    with tarfile.open(fileobj=io.BytesIO(output("git", "archive", RELEASE))) as archive:
        if built is None:
            # The files keep the commit's date, so cargo builds them only once.
            archive.extractall(STORE / RELEASE, filter="data")
            build(STORE / RELEASE)
            return STORE / RELEASE
        for member in archive:
            content, copy = archive.extractfile(member), built / member.name
            is_source = member.name.endswith((".rs", ".toml", ".lock"))
            if content and is_source and not (copy.is_file() and copy.read_bytes() == content.read()):
                sys.exit(f"error: {copy} is not as in {RELEASE}; leave out --built to build that release anew")
    if not (built / "target" / "release" / "liblotstream.rlib").is_file():
        sys.exit(f"error: {built} is not built; run `cargo build --release --locked` there")
    return built


def link(tree: Path, name: str) -> Path:
    """Builds the workloads against a tree's library, with that tree's release profile."""
    profile = tomllib.loads((tree / "Cargo.toml").read_text())["profile"]["release"]
    flags = ["-Copt-level=3"]
    for key in ["opt-level", "lto", "codegen-units", "panic"]:
        if key in profile:
            flags.append(f"-C{key}={str(profile[key]).lower()}")
    libraries, program = tree / "target" / "release", STORE / name
    flags += ["--extern", f"lotstream={libraries / 'liblotstream.rlib'}", "-L", f"dependency={libraries / 'deps'}"]
    output("rustc", "--edition=2024", *flags, "-o", program, ROOT / "benches" / "workloads.rs")
    return program


def command(program: Path, workload: Workload, calls: int) -> list[object]:
    return [program, STORE / workload.shop, calls, *workload.work.split()]


def instructions(program: Path, workload: Workload) -> float:
    """Of one call: a run with the calls less a run without, which leaves out reading and preparing."""
    profile = STORE / "callgrind.out"

    def count(calls: int) -> int:
        valgrind = ["valgrind", "--quiet", "--tool=callgrind", f"--callgrind-out-file={profile}"]
        output(*valgrind, *command(program, workload, calls))
        return int(re.findall(r"^summary: (\d+)", profile.read_text(), re.MULTILINE)[0])

    return (count(workload.calls) - count(0)) / workload.calls


def measure(programs: list[Path], workload: Workload, count: bool) -> list[Measurement]:
    measurements = [Measurement() for _ in programs]
    # The builds take turns, so that a busy spell falls on both.
    for _ in range(ROUNDS):
        for program, measurement in zip(programs, measurements):
            seconds, measurement.found = output(*command(program, workload, workload.calls)).decode().split()
            measurement.seconds = min(measurement.seconds, float(seconds))
    if count:
        for program, measurement in zip(programs, measurements):
            measurement.instructions = instructions(program, workload)
    return measurements


def compare(workload: Workload, release: Measurement, present: Measurement) -> tuple[str, list[str]]:
    """The row of the table, and what is wrong. Where instructions were counted, they decide."""
    ratio = present.seconds / release.seconds
    cells = [workload.name, f"{release.seconds * 1000:.3g}", f"{ratio:.2f}×", "not counted"]
    if release.instructions and present.instructions:
        ratio = present.instructions / release.instructions
        cells[-1] = f"{ratio:.3f}×"
    is_same = release.found == present.found
    cells += [f"{workload.limit:g}×", "the same" if is_same else f"{present.found} against {release.found}"]

    faults = []
    if ratio > workload.limit:
        faults.append(f"{workload.name}: costs {ratio:.3f} times as much as in the release")
    if not is_same and not workload.is_search:
        faults.append(f"{workload.name}: finds {present.found}, and the release {release.found}")
    return f"| {' | '.join(cells)} |", faults


def write_page(table: str) -> None:
    page = ROOT / "docs" / "benchmarks.md"
    marked = re.compile(r"<!-- release -->.*?<!-- end -->", re.DOTALL)
    page.write_text(marked.sub(lambda _: f"<!-- release -->\n{table}\n<!-- end -->", page.read_text()))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="measure only the workloads whose name has one of these")
    parser.add_argument("--instructions", action="store_true", help="also count instructions, with callgrind")
    parser.add_argument(
        "--built",
        metavar="FOLDER",
        type=lambda folder: Path(folder).resolve(),
        default=os.environ.get("LOTSTREAM_BUILT_RELEASE"),
        help="a copy of the release in which `cargo build --release` has run (default: LOTSTREAM_BUILT_RELEASE)",
    )
    parser.add_argument("--write", action="store_true", help="put the table into docs/benchmarks.md")
    parsed = parser.parse_args()
    if parsed.write and parsed.words:
        parser.error("--write needs the whole table, so name no workloads")
    return parsed


def main() -> None:
    asked = arguments()
    chosen = [load for load in WORKLOADS if not asked.words or any(word in load.name for word in asked.words)]
    if not chosen:
        sys.exit("error: no workload has such a name. They are:\n" + "\n".join(load.name for load in WORKLOADS))
    if asked.instructions:
        output(ROOT / ".ci" / "install", "valgrind:valgrind")
    STORE.mkdir(parents=True, exist_ok=True)
    for name, text in SHOPS.items():
        (STORE / name).write_text(text())
    release = link(release_tree(asked.built), "release")
    build(ROOT)
    present = link(ROOT, "present")

    rows = ["| Workload | Release, ms | Time | Instructions | Limit | Result |", "| --- |" + " --: |" * 5]
    print(*rows, sep="\n")
    faults = []
    for workload in chosen:
        row, own_faults = compare(workload, *measure([release, present], workload, asked.instructions))
        print(row, flush=True)
        rows.append(row)
        faults += own_faults
    if asked.write:
        write_page("\n".join(rows))
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
