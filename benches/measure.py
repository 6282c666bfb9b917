"""Takes the measurements, one program at a time, and keeps them in target/bench."""

import csv
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import fresh

Record = dict[str, Any]

ROOT = Path(__file__).resolve().parent.parent
STORE = ROOT / "target" / "bench"
LOTSTREAM = ROOT / "target" / "release" / "lotstream"
THREADS = "2"
LIMITS = ["0.25", "1", "2", "10"]
FRESH_SEED = 2027
GENERATED_SHOPS = [(10, 10, 4), (15, 15, 20), (20, 20, 4), (25, 20, 20), (40, 30, 10)]


def output(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def write_section(name: str, text: str) -> None:
    """Between its markers in docs/benchmarks.md."""
    page = ROOT / "docs" / "benchmarks.md"
    marked = re.compile(rf"<!-- {name} -->.*?<!-- end -->", re.DOTALL)
    page.write_text(marked.sub(lambda _: f"<!-- {name} -->\n{text}\n<!-- end -->", page.read_text()))


def peer(environment: str, script: str, *arguments: object) -> str:
    python = ROOT / "target" / "peers" / environment / "bin" / "python"
    return output(python, ROOT / "benches" / "peers" / script, *arguments)


def ours(command: str, file: Path, *flags: str) -> Record:
    """One whole command, reading and writing included. A schedule that does not verify ends the benchmark."""
    result, memory = STORE / "result.json", STORE / "memory.txt"
    began = time.perf_counter()
    output("time", "-f%M", "-o", memory, LOTSTREAM, command, file, *flags, "--threads", THREADS, "-o", result)
    seconds = time.perf_counter() - began
    output(LOTSTREAM, "verify", file, result)
    found = json.loads(result.read_text())
    value = found.get("optimization", {}).get("value", found["makespan"])
    return {"value": value, "bound": found["lower_bound"], "seconds": seconds, "mb": int(memory.read_text()) / 1000}


def contest(file: Path, limits: list[str]) -> Record:
    print(file.name, file=sys.stderr)
    runs: Record = {}
    for limit in limits:
        runs[limit] = ours("optimize", file, "--time-limit", limit)
    solutions = [line.split() for line in peer("main", "cpsat.py", file, 10, THREADS).splitlines()]
    return {"ours": runs, "cpsat": [(float(seconds), int(makespan)) for seconds, makespan in solutions]}


def benchmark_folder() -> Path:
    return Path(os.environ["LOTSTREAM_BENCHMARKS"])


def reference() -> list[Record]:
    with (benchmark_folder() / "reference.csv").open() as table:
        return [row | contest(benchmark_folder() / row["file"], LIMITS) for row in csv.DictReader(table)]


def written(name: str, text: str) -> Path:
    (STORE / name).write_text(text)
    return STORE / name


def fresh_shops() -> list[Record]:
    files = [written(name, make(FRESH_SEED)) for name, make in fresh.CLASSIC.items()]
    for parts, machines, ratio in GENERATED_SHOPS:
        flags = ["--parts", parts, "--machines", machines, "--setup-ratio", ratio, "--seed", FRESH_SEED]
        files.append(written(f"shop-{parts}x{machines}.ron", output(LOTSTREAM, "generate", "shop", *flags)))
    return [{"file": file.name} | contest(file, ["1", "10"]) for file in files]


def real_shops() -> list[Record]:
    rows = []
    for shop in fresh.REAL_SHOPS:
        file = written(f"{shop.name}.ron", shop.text(FRESH_SEED))
        splits = [word for split in ["whole", "equal:2", "equal:3", "equal:4"] for word in ["--split", split]]
        ranked = json.loads(output(LOTSTREAM, "compare", file, *splits, "--by", shop.objective, "--json"))
        row = {"name": shop.name, "objective": shop.objective}
        row["rule"] = ranked["results"][0]["metrics"][ranked["ranked_by"]]["mean"]
        for method in ["hybrid", "bilevel", "integrated", "search"]:
            flags = ["--method", method, "--objective", shop.objective, "--time-limit", "2"]
            row[method] = ours("optimize", file, *flags)["value"]
        rows.append(row)
    return rows


def simulator() -> Record:
    file = benchmark_folder() / "jsp" / "ta41.txt"
    measured: Record = json.loads(output("cargo", "bench", "--quiet", "--bench", "simulator", "--", file))
    for environment, script, name in [
        ("main", "simpy_shop.py", "simpy"),
        ("job-shop-lib", "job_shop_lib_rule.py", "lib"),
    ]:
        measured[name] = max(float(peer(environment, script, file).split()[1]) for _ in range(3))
    measured["large"] = ours("run", benchmark_folder() / "jsp" / "tai_1000_100_1.txt")
    return measured


PARTS: dict[str, Callable[[], object]] = {
    "simulator": simulator,
    "real": real_shops,
    "reference": reference,
    "fresh": fresh_shops,
}

if __name__ == "__main__":
    STORE.mkdir(parents=True, exist_ok=True)
    # The other parts of `run.sh` have scripts of their own.
    elsewhere = ["none", "variants", "due-dates", "dynamic", "python", "release"]
    for part in [part for part in sys.argv[1:] or PARTS if part not in elsewhere]:
        written(f"{part}.json", json.dumps(PARTS[part]()))
