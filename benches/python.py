#!/usr/bin/env python3
"""Times the Python module on ta41, beside the same calls in Rust and beside the SimPy model.

    LOTSTREAM_BENCHMARKS=FOLDER benches/python.py [--write]

It builds the wheel and python/benches/in_rust.rs, installs the wheel and SimPy in target/peers/python, and goes on
in that environment. All contenders take turns at short batches, and each figure is the CPU time of the quickest.
It exits with 1 if a target is missed.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measure import ROOT, benchmark_folder, output, write_section

ENVIRONMENT = ROOT / "target" / "peers" / "python"
WHEELS = ROOT / "target" / "wheels" / "release"
ROUNDS = 100
FORMULA = "2*run_time + winq + next_run_time"
MOST_OVER_RUST = 1.10
LEAST_OVER_SIMPY = 3

# Runs so many simulations, and gives their CPU seconds and the makespan.
Batch = Callable[[int], tuple[float, float]]


def build() -> Path:
    """Returns the program in Rust. It shares its compiled crates with the wheel."""
    pip = ENVIRONMENT / "bin" / "pip"
    if not pip.exists():
        output(sys.executable, "-m", "venv", ENVIRONMENT)
    output(pip, "install", "--quiet", "maturin>=1.16,<2", "simpy==4.1.*")
    shutil.rmtree(WHEELS, ignore_errors=True)
    output(ENVIRONMENT / "bin" / "maturin", "build", "--release", "--locked", "--out", WHEELS)
    output(pip, "install", "--quiet", "--force-reinstall", "--no-index", *WHEELS.glob("*.whl"))
    flags = ["--locked", "--package", "lotstream-python", "--bench", "in_rust", "--no-run", "--message-format=json"]
    messages = [json.loads(line) for line in output("cargo", "bench", *flags).splitlines()]
    return next(Path(message["executable"]) for message in messages if message.get("executable"))


def in_python(simulate: Callable[[], float], runs: int) -> tuple[float, float]:
    began = time.process_time()
    for _ in range(runs):
        makespan = simulate()
    return time.process_time() - began, makespan


def in_rust(program: "subprocess.Popen[str]", rule: str, runs: int) -> tuple[float, float]:
    assert program.stdin and program.stdout
    print(runs, rule, file=program.stdin, flush=True)
    seconds, makespan = program.stdout.readline().split()
    return float(seconds), float(makespan)


def quickest(batches: dict[str, tuple[Batch, int]]) -> dict[str, tuple[float, float]]:
    """The microseconds of one simulation, and its makespan."""
    best: dict[str, tuple[float, float]] = {}
    for _ in range(ROUNDS):
        for name, (batch, runs) in batches.items():
            seconds, makespan = batch(runs)
            best[name] = min(best.get(name, (float("inf"), 0)), (1e6 * seconds / runs, makespan))
    return best


def measure(baseline: Path) -> tuple[str, bool]:
    """The table, and whether it meets the targets."""
    sys.path.append(str(ROOT / "benches" / "peers"))
    import lotstream
    import simpy_shop

    file = benchmark_folder() / "jsp" / "ta41.txt"
    shop = lotstream.load(file)
    routes = simpy_shop.routes_of(str(file))
    texts = ["spt", "twkr", FORMULA]

    def under(rule: "lotstream.Rule") -> Batch:
        return partial(in_python, lambda: shop.run(rule).makespan)

    with subprocess.Popen([baseline, file], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as program:
        batches: dict[str, tuple[Batch, int]] = {}
        for text in texts:
            batches[f"Rust {text}"] = (partial(in_rust, program, text), 100)
            batches[text] = (under(text), 100)
        batches["function"] = (under(lambda c: c.run_time), 5)
        batches["SimPy"] = (partial(in_python, lambda: simpy_shop.simulate(routes)), 2)
        best = quickest(batches)

    for one, other in [("function", "spt"), *((text, f"Rust {text}") for text in texts)]:
        assert best[one][1] == best[other][1], f"{one} and {other} give different makespans"
    micros = {name: figures[0] for name, figures in best.items()}
    over_rust = {text: micros[text] / micros[f"Rust {text}"] for text in texts}
    over_simpy = {name: micros["SimPy"] / each for name, each in micros.items()}
    lines = [
        "| ta41, from Python | µs a run | µs in Rust | Time against Rust | Speed against SimPy |",
        "| --- | --: | --: | --: | --: |",
        *(
            f"| `{text}` | {micros[text]:.1f} | {micros[f'Rust {text}']:.1f} "
            f"| {over_rust[text]:.2f} | {over_simpy[text]:.0f}× |"
            for text in texts
        ),
        f"| `lambda c: c.run_time` | {micros['function']:.0f} | | | {over_simpy['function']:.1f}× |",
        f"| SimPy 4.1 | {micros['SimPy']:.0f} | | | 1× |",
    ]
    return "\n".join(lines), max(over_rust.values()) <= MOST_OVER_RUST and over_simpy["function"] >= LEAST_OVER_SIMPY


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--write", action="store_true", help="put the table into docs/benchmarks.md")
    parser.add_argument("--baseline", type=Path, help="the built in_rust; then this Python's lotstream is measured")
    arguments = parser.parse_args()
    if "LOTSTREAM_BENCHMARKS" not in os.environ:
        parser.error("LOTSTREAM_BENCHMARKS must name the folder of benchmark files; see docs/benchmarks.md")
    if arguments.baseline is None:
        os.environ["LOTSTREAM_BENCHMARKS"] = str(benchmark_folder().resolve())
        script = Path(__file__).resolve()
        os.chdir(ROOT)
        baseline = build()
        sys.exit(subprocess.call([ENVIRONMENT / "bin" / "python", script, *sys.argv[1:], "--baseline", baseline]))
    table, meets_targets = measure(arguments.baseline)
    print(table)
    if arguments.write:
        write_section("python", table)
    if not meets_targets:
        sys.exit(f"missed: at most {MOST_OVER_RUST} of Rust's time, and at least {LEAST_OVER_SIMPY}× SimPy's speed")


if __name__ == "__main__":
    main()
