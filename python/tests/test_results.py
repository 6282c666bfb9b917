"""Tables, files and snapshots."""

import html
import inspect
import os
from pathlib import Path

import lotstream
import pandas
import pytest
from conftest import PROJECT, PUMP


def test_a_frame_has_a_row_for_each_operation(plant: lotstream.Shop) -> None:
    plan = plant.run()
    plan.save("plan.csv")
    written = pandas.read_csv("plan.csv", parse_dates=["setup_start", "start", "end"], date_format="ISO8601")
    pandas.testing.assert_frame_equal(plan.to_pandas(), written, check_dtype=False)
    assert len(written) == len(plan.to_dict()["operations"])
    for table in plan.tables:
        assert plan.to_polars(table).shape == plan.to_pandas(table).shape
    with pytest.raises(lotstream.Error, match="Operations, Products"):
        plan.to_pandas("orders")


def test_a_ranking_has_the_best_rule_first(gearbox: lotstream.Shop) -> None:
    comparison = gearbox.compare()
    ranking = comparison.to_pandas()
    makespans = {rule: gearbox.run(rule).makespan for rule in gearbox.rules}
    assert dict(zip(ranking["rule"], ranking["makespan"], strict=True)) == makespans
    assert makespans[comparison.best] == min(makespans.values())
    assert len(comparison.to_pandas("comparison")) == len(makespans) * len(gearbox.run().metrics)


def test_the_checker_finds_a_schedule_that_was_tampered_with() -> None:
    shop = lotstream.from_dict(PUMP)
    result = shop.run().to_dict()
    assert shop.verify(result).makespan == 24
    result["operations"][0]["end"] -= 1
    verdict = shop.verify(result)
    assert not verdict and verdict.violations[0].operation == 0


def test_no_input_is_written_over(plant: lotstream.Shop) -> None:
    plant.run().save("monday.json")
    plan = plant.carry_on("monday.json", now=600).run()
    os.symlink("scenarios/cylinder-plant.xlsx", "link.xlsx")
    os.chdir("scenarios")
    before = {path: path.read_bytes() for path in Path("..").rglob("*.*")}
    for path in ["cylinder-plant.xlsx", "../link.xlsx", "../monday.json"]:
        with pytest.raises(lotstream.Error, match="is an input"):
            plan.save(path)
    with pytest.raises(lotstream.Error, match="is an input"):
        plant.save("cylinder-plant.xlsx")
    with pytest.raises(lotstream.Error, match="is an input"):
        plan.check_snapshot("../monday.json", update=True)
    with pytest.raises(lotstream.Error, match="tables of this folder"):
        lotstream.load("cylinder-plant").run().save("cylinder-plant/plan.csv")
    assert {path: path.read_bytes() for path in Path("..").rglob("*.*")} == before


def test_what_a_format_cannot_hold_is_a_warning(gearbox: lotstream.Shop) -> None:
    with pytest.warns(lotstream.PlanWarning, match="cannot hold"):
        gearbox.save("gearbox.jsp")


def test_snapshots(gearbox: lotstream.Shop) -> None:
    with pytest.raises(AssertionError, match="no snapshot"):
        gearbox.run().check_snapshot("plan.snap")
    gearbox.run().check_snapshot("plan.snap", update=True)
    gearbox.run().check_snapshot("plan.snap")
    with pytest.raises(AssertionError, match=r"(?s)differs.*\n\+"):
        gearbox.run("spt").check_snapshot("plan.snap")
    assert Path("plan.snap").read_text() == gearbox.run().snapshot()


def test_a_notebook_gets_the_page_in_a_frame_that_no_name_can_leave() -> None:
    name = '"></iframe><script>alert(1)</script></body>'
    shown = lotstream.from_dict(PUMP | {"name": name}).run()._repr_html_()
    assert shown is not None and shown.count("<") == 2
    assert 'sandbox="allow-scripts"' in shown
    page = html.unescape(shown.split('srcdoc="')[1])
    assert "<canvas" in page and "<script>alert" not in page


def test_everything_public_has_a_docstring() -> None:
    for name in set(lotstream.__all__) - {"Rule", "__version__"}:
        item = getattr(lotstream, name)
        members = [member for key, member in vars(item).items() if key[0] != "_"] if inspect.isclass(item) else []
        assert all(each.__doc__ for each in [item, *members]), name


def test_the_manuals_examples_run() -> None:
    for page in ["README.md", "docs/python.md"]:
        blocks = (PROJECT / page).read_text().split("```python\n")[1:]
        assert blocks
        script = "\n".join(block.split("```")[0] for block in blocks)
        exec(script.replace("time_limit=5", "time_limit=0.2").replace("replications=20", "replications=2"), {})  # noqa: S102
        assert "<canvas" in Path("plan.html").read_text()
        Path("plan.html").unlink()
