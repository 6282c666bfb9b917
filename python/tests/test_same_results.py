"""Each method gives what its command gives."""

import datetime
from pathlib import Path
from typing import Any

import lotstream
import pytest
from conftest import answer, command, one_machine, timeless

GEARBOX = "scenarios/gearbox.ron"
PLANT = "scenarios/cylinder-plant.xlsx"
CELL = "scenarios/welding-cell.ron"
ORDERS = "orders.xlsx"
TUESDAY = "2027-01-05 06:00"


def flags(arguments: dict[str, Any]) -> list[str]:
    return [word for name, value in arguments.items() for word in ("--" + name.replace("_", "-"), str(value))]


@pytest.mark.parametrize(
    ("file", "arguments"),
    [
        (GEARBOX, {}),
        (GEARBOX, {"rule": "2*run_time + winq", "split": "equal:3"}),
        (GEARBOX, {"rule": "random", "seed": 7}),
        (PLANT, {"rule": "edd"}),
        (CELL, {"rule": "spt", "seed": 3}),
    ],
)
def test_run(file: str, arguments: dict[str, Any]) -> None:
    assert lotstream.load(file).run(**arguments).to_dict() == answer("run", file, *flags(arguments))


def test_a_run_does_not_depend_on_those_before_it() -> None:
    shop = lotstream.load(CELL)
    runs: list[dict[str, Any]] = [{"seed": 1}, {"rule": "random"}, {"split": "whole"}, {}, {"seed": 1}]
    for arguments in runs:
        assert shop.run(**arguments).snapshot() == lotstream.load(CELL).run(**arguments).snapshot()


@pytest.mark.parametrize(
    ("file", "arguments"),
    [
        (GEARBOX, {"iterations": 1500}),
        (GEARBOX, {"evaluations": 500, "lots": "equal", "seed": 2, "rule": "spt"}),
        (GEARBOX, {"method": "hybrid", "iterations": 3, "population": 10, "mutation": 0.1, "rule": "mwkr"}),
        (ORDERS, {"objective": "tardiness,flow-time", "margin": "4h", "start": "late", "iterations": 100}),
    ],
)
@pytest.mark.usefixtures("small_plant")
def test_optimize(file: str, arguments: dict[str, Any]) -> None:
    plan = lotstream.load(file).optimize(**arguments)
    assert timeless(plan.to_dict()) == answer("optimize", file, *flags(arguments))
    assert plan.verify()


def test_compare_and_replay() -> None:
    shop = lotstream.load(CELL)
    ranking = shop.compare(["spt", "fifo"], splits=["whole", "equal:2"], replications=3, by="flow-time", seed=4)
    words = [
        "--rule",
        "spt",
        "--rule",
        "fifo",
        "--split",
        "whole",
        "--split",
        "equal:2",
        "--replications",
        "3",
        "--by",
        "flow-time",
        "--seed",
        "4",
    ]
    assert ranking.to_dict() == answer("compare", CELL, *words)

    gearbox = lotstream.load(GEARBOX)
    assert gearbox.compare().to_dict() == answer("compare", GEARBOX)
    plan = gearbox.run("spt")
    plan.save("plan.json")
    assert gearbox.replay(plan, replications=5).to_dict() == answer("replay", GEARBOX, "plan.json", "--replications", 5)


def test_evolve() -> None:
    shop = one_machine(3, 1, 4, 1, 5)
    shop.save("shop.ron")
    heard: list[lotstream.Progress] = []
    discovery = shop.evolve("flow-time", iterations=1, max_size=5, seed=3, progress=heard.append)
    assert discovery.to_dict() == answer(
        "evolve", "shop.ron", *["--by", "flow-time", "--iterations", "1", "--max-size", "5", "--seed", "3"]
    )
    assert heard[-1].formula
    # On one machine nothing beats the shortest job first, which ends these at 1, 2, 5, 9 and 14.
    assert shop.run(discovery.formula).metrics["mean_flow_time"] == pytest.approx(31 / 5)
    assert discovery.gain is not None and not discovery.gain.is_real


def test_a_week_of_planning_again(small_plant: lotstream.Shop) -> None:
    monday = small_plant.optimize(iterations=100)
    monday.save("monday.json")
    monday.save("monday.xlsx")
    state = ["--previous", "monday.json", "--now", TUESDAY, "--freeze", "8h", "--progress", "monday.xlsx"]
    now = datetime.datetime.fromisoformat(TUESDAY)
    running = small_plant.carry_on(monday, now=now, freeze=datetime.timedelta(hours=8), progress="monday.xlsx")
    tuesday = running.optimize(iterations=100)
    assert timeless(tuesday.to_dict()) == answer("optimize", ORDERS, *state, "--iterations", 100)
    assert "Changed orders" in tuesday.tables

    tuesday.save("tuesday.json")
    assert small_plant.diff(monday, "tuesday.json").to_dict() == answer("diff", ORDERS, "monday.json", "tuesday.json")
    assert small_plant.verify(tuesday).to_dict() == answer("verify", ORDERS, "tuesday.json")
    assert tuesday.verify()

    promise = running.promise("pump", 10, iterations=50)
    order = ["--item", "pump", "--quantity", 10, "--iterations", 50]
    assert promise.to_dict() == answer("promise", ORDERS, *state, *order)
    assert promise.date is not None and promise.date > now
    assert promise.plan.verify()


@pytest.mark.parametrize("suffix", ["html", "svg", "json", "csv", "tsv", "xlsx", "ron", "snap"])
def test_a_plans_files(plant: lotstream.Shop, suffix: str) -> None:
    plant.run().save(Path(f"ours.{suffix}"))
    command("run", PLANT, "-o", f"theirs.{suffix}")
    assert Path(f"ours.{suffix}").read_bytes() == Path(f"theirs.{suffix}").read_bytes()


def test_a_scenarios_files(plant: lotstream.Shop) -> None:
    for name in ["shop.ron", "shop.xlsx", "shop.json"]:
        plant.save(name)
        command("convert", PLANT, f"their-{name}")
        assert Path(name).read_bytes() == Path(f"their-{name}").read_bytes()
    plant.save("tables/")
    assert lotstream.load("tables").run().snapshot() == plant.run().snapshot()


def test_text(gearbox: lotstream.Shop, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("COLUMNS", "90")
    assert gearbox.run().to_text(90) == command("run", GEARBOX).stdout


def test_bad_input() -> None:
    Path("bad.csv").write_text("product,part,quantity,machine,per_unit\npump,shaft,4,lathe,fast\npump,hub,0,mill,1\n")
    with pytest.raises(lotstream.Error) as caught:
        lotstream.load("bad.csv")
    problems = [{"place": p.place, "cause": p.cause, "remedy": p.remedy} for p in caught.value.problems]
    assert problems == answer("check", "bad.csv")["files"][0]["problems"]
    assert "E2" in [problem.place for problem in caught.value.problems]
    assert f"error: {caught.value}\n" == command("run", "bad.csv").stderr
