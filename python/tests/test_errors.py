"""Bad input is always a `lotstream.Error`, with a cause and a remedy."""

import pickle
from pathlib import Path
from typing import Any

import lotstream
import pytest

# Each step holds one tool from its setup on, and then waits for the other.
CROSSING = """Scenario(
    machines: [(name: "a"), (name: "b")],
    resources: [(name: "jig"), (name: "gauge")],
    products: [(name: "p", parts: [
        (name: "x", quantity: 1, route: [
            (machine: "a", setup: 1, per_unit: 2, needs: [(resource: "jig"), (resource: "gauge", during: Run)])]),
        (name: "y", quantity: 1, route: [
            (machine: "b", setup: 1, per_unit: 2, needs: [(resource: "gauge"), (resource: "jig", during: Run)])])])])"""
JAM = """Scenario(machines: [(name: "mix"), (name: "fill")], products: [(name: "jam", parts: [
    (name: "jar", quantity: 2, split: Size(1), route: [
        (machine: "mix", per_unit: 1, max_wait: 0), (machine: "fill", per_unit: 5)])])])"""


@pytest.mark.parametrize(
    ("method", "arguments", "words"),
    [
        ("run", {"rule": "sptt"}, "did you mean `spt`"),
        ("run", {"rule": "run_time +* 2"}, "^"),
        ("run", {"rule": 3}, "`rule` cannot be 3"),
        ("run", {"rule": "\udc80"}, "not decoded"),
        ("run", {"split": "half"}, "equal:N"),
        ("run", {"routing": "x"}, "routing rule"),
        ("run", {"seed": -1}, "whole number"),
        ("run", {"seed": 2**64}, "whole number"),
        ("optimize", {"objective": "tardyness"}, "did you mean `tardiness`"),
        ("optimize", {"time_limit": float("nan")}, "seconds above 0"),
        ("optimize", {"time_limit": 1e300}, "seconds above 0"),
        ("optimize", {"time_limit": "5"}, "seconds above 0"),
        ("optimize", {"iterations": 1.5}, "whole number"),
        ("optimize", {"margin": -1}, "8h"),
        ("optimize", {"margin": float("inf")}, "8h"),
        ("optimize", {"start": "soon"}, "early"),
        ("optimize", {"method": "hybrd"}, "did you mean `hybrid`"),
        ("optimize", {"population": 10}, "--method is method="),
        ("optimize", {"method": "hybrid", "population": 0}, "population"),
        ("optimize", {"method": "hybrid", "population": 2**32 - 1}, "population"),
        ("optimize", {"threads": 0}, "from 1 to 1024"),
        ("optimize", {"progress": "monday.xlsx"}, "carry_on"),
        ("compare", {"rules": []}, "at least one"),
        ("compare", {"replications": 0}, "whole number"),
        ("compare", {"by": "speed"}, "metric"),
        ("evolve", {"max_size": 1000}, "max_size="),
        ("evolve", {"others": ["shop.ron"]}, "list of shops"),
        ("carry_on", {"freeze": "8h"}, "previous"),
        ("carry_on", {"now": "tomorrow"}, "2027-01-05"),
        ("carry_on", {"previous": "none.json"}, "cannot be read"),
        ("promise", {"item": "x", "quantity": 1}, "carry_on"),
        ("verify", {"plan": 3}, "give a Plan"),
        ("verify", {"plan": {"operations": 1}}, "plan"),
        ("save", {"path": "shop.pdf"}, ".ron"),
        ("save", {"path": "no/shop.ron"}, "create its folder"),
        ("save", {"path": "nul\0.ron"}, "cannot be written"),
    ],
)
def test_a_wrong_argument(gearbox: lotstream.Shop, method: str, arguments: dict[str, Any], words: str) -> None:
    with pytest.raises(lotstream.Error) as caught:
        getattr(gearbox, method)(**arguments)
    assert words in str(caught.value)
    assert caught.value.kind == "input" and caught.value.cause and caught.value.remedy


def test_a_damaged_workbook_is_refused_quietly(capfd: pytest.CaptureFixture[str]) -> None:
    whole = Path("scenarios/cylinder-plant.xlsx").read_bytes()
    for content in [whole[: len(whole) // 2], b"\xd0\xcf\x11\xe0" + whole, b""]:
        with pytest.raises(lotstream.Error) as caught:
            lotstream.parse(content, name="upload.xlsx")
        assert (caught.value.kind, caught.value.file) == ("input", "upload.xlsx")
    assert capfd.readouterr().err == ""


def test_an_error_survives_the_way_from_another_process() -> None:
    with pytest.raises(lotstream.Error) as caught:
        lotstream.parse("Scenario(machines: 3)")
    again = pickle.loads(pickle.dumps(caught.value))
    assert (str(again), again.place, again.problems) == (str(caught.value), "1:1", caught.value.problems)


def test_a_deadlock_is_an_error() -> None:
    shop = lotstream.parse(CROSSING)
    with pytest.raises(lotstream.Error, match="deadlock") as caught:
        shop.run("fifo")
    assert caught.value.kind == "infeasible"


def test_a_broken_limit_is_a_warning_at_the_callers_line() -> None:
    with pytest.warns(lotstream.PlanWarning, match="breaks 1 limit") as warnings:
        plan = lotstream.parse(JAM).run("fifo")
    assert warnings[0].filename == __file__
    assert len(plan.broken_limits) == 1
    assert [violation.kind for violation in plan.verify().violations] == ["max_wait"]
