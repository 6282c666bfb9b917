"""Turns the measurements into the tables of docs/benchmarks.md and its chart."""

import json
import re
from collections.abc import Iterable, Sequence
from statistics import mean
from typing import Any

import matplotlib
import matplotlib.pyplot as plt

from measure import LIMITS, ROOT, STORE, Record

SETS = {
    "Job shops": "jsp/",
    "Flexible job shops": "fjsp/",
    "Assembly job shops": "assembly/",
    "Lot streaming, small": "lots/paper",
    "Lot streaming, large": "lots/shop",
}
LARGE = ["jsp/dct-short-100-10000-1.txt", "jsp/tai_1000_100_1.txt"]
GAS = ["hybrid", "bilevel", "integrated"]


def load(part: str) -> Any:
    return json.loads((STORE / f"{part}.json").read_text())


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headers, ["---"] + ["--:"] * (len(headers) - 1), *rows]
    return "\n".join("| " + " | ".join("none" if cell is None else str(cell) for cell in line) + " |" for line in lines)


def record(row: Record) -> float:
    """Where no record is published, the lower bound stands in."""
    return float(row["best_known"] or row["ours"]["10"]["bound"])


def gap(value: float, row: Record) -> float:
    return 100 * (value / record(row) - 1)


def cpsat_at(row: Record, seconds: float = 1e9) -> int | None:
    return min((makespan for when, makespan in row["cpsat"] if when <= seconds), default=None)


def cpsat_best(row: Record) -> int | None:
    """The better of the run beside ours and the best of the reference table's four."""
    return min((int(value) for value in [cpsat_at(row), row.get("cpsat_10s")] if value), default=None)


def holds(row: Record, limit: str) -> bool:
    theirs = cpsat_best(row)
    return theirs is None or row["ours"][limit]["value"] <= theirs


def members(rows: list[Record], prefix: str) -> list[Record]:
    return [row for row in rows if row["file"].startswith(prefix)]


def summary(rows: list[Record]) -> str:
    def line(name: str, own: list[Record]) -> list[object]:
        ours = [f"{mean(gap(row['ours'][limit]['value'], row) for row in own):.2f}%" for limit in LIMITS[1:]]
        answered = [gap(theirs, row) for row in own if (theirs := cpsat_best(row))]
        silent = f", no answer on {len(own) - len(answered)}" if len(answered) < len(own) else ""
        return [name, len(own), *ours, f"{mean(answered):.2f}%{silent}", sum(holds(row, "1") for row in own)]

    headers = ["Set", "Files", "Ours 1 s", "Ours 2 s", "Ours 10 s", "CP-SAT 10 s", "Our 1 s is no worse on"]
    sets = table(headers, [line(name, members(rows, prefix)) for name, prefix in SETS.items()])
    losses = [row["file"] for row in rows if not holds(row, "1")]
    late = [row["file"] for row in rows if not holds(row, "10")]
    return (
        f"{sets}\n\nOur 1 s is no worse than CP-SAT's 10 s on {len(rows) - len(losses)} of {len(rows)} files. "
        f"It loses on: {', '.join(losses) or 'none'}. Our 10 s loses on: {', '.join(late) or 'none'}."
    )


def files(rows: list[Record]) -> str:
    def line(row: Record) -> list[object]:
        ours, longest = [row["ours"][limit]["value"] for limit in LIMITS[1:]], row["ours"]["10"]
        known, theirs = row["best_known"] or None, [cpsat_at(row), row["cpsat_10s"] or None]
        return [row["file"], known, longest["bound"], *ours, f"{longest['seconds']:.1f}", *theirs]

    headers = ["File", "Best known", "Our bound", "1 s", "2 s", "10 s", "Took, s", "CP-SAT here", "CP-SAT, reference"]
    return table(headers, map(line, rows))


def large(rows: list[Record]) -> str:
    runs = [(row, row["ours"]["10"]) for row in rows if row["file"] in LARGE]
    lines = [
        [row["file"], f"{gap(run['value'], row):.2f}%", f"{run['seconds']:.1f}", f"{run['mb']:.0f}"]
        for row, run in runs
    ]
    return table(["File", "Above the optimum", "Seconds in all", "Peak MB"], lines)


def fresh(rows: list[Record]) -> str:
    lines = [
        [r["file"], r["ours"]["10"]["bound"], *(run["value"] for run in r["ours"].values()), cpsat_at(r)] for r in rows
    ]
    return table(["Shop", "Our bound", "Ours 1 s", "Ours 10 s", "CP-SAT 10 s"], lines)


def real(rows: list[Record]) -> str:
    def gain(row: Record, rivals: list[str]) -> float:
        return float(100 * (1 - row["search"] / min(row[rival] for rival in rivals)))

    columns = ["rule", *GAS, "search"]
    lines = [
        [r["name"], r["objective"], *(round(r[c]) for c in columns), f"{gain(r, columns[:-1]):.1f}%"] for r in rows
    ]
    over_rule, over_ga = (mean(gain(row, rivals) for row in rows) for rivals in [["rule"], GAS])
    return (
        f"{table(['Shop', 'Objective', 'Best rule', *GAS, 'search', 'Gain over the best other'], lines)}\n\n"
        f"The mean gain is {over_rule:.1f}% over the best rule, and {over_ga:.1f}% over the best GA."
    )


def speeds(measured: Record) -> str:
    own, large_run = measured["speeds"], measured["large"]
    simpy, lib = 1 / measured["simpy"], 1 / measured["lib"]
    cases = [
        ("simulate, `spt`", own["spt"]),
        ("simulate, `twkr`", own["twkr"]),
        ("a bare event loop, `spt`", own["bare_simulation"]),
        ("SimPy 4.1", simpy),
        ("job-shop-lib 1.7, `spt`", lib),
    ]
    lines = [[name, f"{1e9 * s / own['operations']:.0f}", f"{simpy / s:.3g}×", f"{lib / s:.0f}×"] for name, s in cases]
    few, many = measured["arrivals"]
    return (
        f"{table(['ta41, one thread', 'ns an operation', 'Against SimPy', 'Against job-shop-lib'], lines)}\n\n"
        f"- Replay takes {1e9 * own['replay'] / own['operations']:.1f} ns an operation, "
        f"{own['replay'] / own['bare_replay']:.1f} times a bare loop.\n"
        f"- `lotstream run` reads, simulates and writes 100,000 operations in {large_run['seconds']:.2f} s "
        f"and {large_run['mb']:.0f} MB.\n"
        f"- The standard dynamic shop takes {few['seconds']:.3f} s for {few['operations']:,} operations, "
        f"and {many['seconds']:.2f} s for {many['operations']:,}."
    )


def scaling(measured: Record) -> str:
    def growth(case: Record) -> str:
        return f"{case['time']:.0f}× ({1000 * case['seconds']:.0f} ms)"

    rows = measured["scaling"]
    lines = [
        [f"`{r['rule']}`", growth(r["many_products"]), growth(r["five_products"]), f"{r['memory']:.1f}×"] for r in rows
    ]
    return table(["Rule", "Time, many products", "Time, five products", "Memory"], lines)


def formulas(measured: Record) -> str:
    lines = [[f"`{r['rule']}`", f"`{r['formula']}`", *(f"{x:.1f}×" for x in r["ratios"])] for r in measured["formulas"]]
    return table(["Rule", "Its twin", "600 operations", "10,000 operations"], lines)


def chart(rows: list[Record]) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "lotstream", "font.size": 9})
    shown = ["Job shops", "Flexible job shops", "Lot streaming, large"]
    figure, panels = plt.subplots(1, len(shown), figsize=(9.6, 3.1), layout="constrained")
    moments = [0.25, 0.5, 1, 2, 3, 5, 7, 10.5]
    for panel, name in zip(panels, shown, strict=True):
        # The same files for both, and only those that CP-SAT has answered in its first 2 s.
        own = [row for row in members(rows, SETS[name]) if cpsat_at(row, 2)]
        answered = [moment for moment in moments if all(cpsat_at(row, moment) for row in own)]
        theirs = [mean(gap(cpsat_at(row, moment) or 0, row) for row in own) for moment in answered]
        ours = [mean(gap(row["ours"][limit]["value"], row) for row in own) for limit in LIMITS]
        panel.plot([min(moment, 10) for moment in answered], theirs, "s--", color="#d55e00", label="CP-SAT")
        panel.plot([float(limit) for limit in LIMITS], ours, "o-", color="#0072b2", label="lotstream")
        panel.set(title=f"{name} ({len(own)} files)", xscale="log", xlabel="seconds on 2 cores")
        panel.set_xticks([float(limit) for limit in LIMITS], LIMITS)
        panel.minorticks_off()
        panel.grid(color="#e4e4e4")
    panels[0].set_ylabel("mean % above the best known")
    panels[0].legend()
    figure.savefig(ROOT / "docs" / "img" / "quality.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    reference, simulator = load("reference"), load("simulator")
    sections = {
        "summary": summary(reference),
        "large": large(reference),
        "fresh": fresh(load("fresh")),
        "real": real(load("real")),
        "speeds": speeds(simulator),
        "scaling": scaling(simulator),
        "formulas": formulas(simulator),
        "files": files(reference),
    }
    page = ROOT / "docs" / "benchmarks.md"
    marked = re.compile(rf"<!-- ({'|'.join(sections)}) -->.*?<!-- end -->", re.DOTALL)
    page.write_text(marked.sub(lambda m: f"<!-- {m[1]} -->\n{sections[m[1]]}\n<!-- end -->", page.read_text()))
    chart(reference)
