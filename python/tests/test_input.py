"""Shops from frames, dictionaries and text."""

import copy
import datetime
import decimal
import subprocess
import sys
from pathlib import Path
from typing import Any

import lotstream
import numpy
import pandas
import polars
import pytest
from conftest import PUMP

FOLDER = Path("scenarios/cylinder-plant")


def test_a_dictionary_gives_the_schedule_on_paper() -> None:
    plan = lotstream.from_dict(PUMP).run()
    operations = sorted(zip(*(plan.to_columns()[key] for key in ["machine", "start", "end"]), strict=True))
    assert operations == [("lathe", 3, 7), ("lathe", 7, 11), ("mill", 8, 11), ("mill", 11, 14)]
    assert (plan.makespan, plan.splits) == (24, {("pump", "shaft"): [2, 2]})


def test_a_shop_comes_back_from_its_own_forms(plant: lotstream.Shop) -> None:
    workbook = Path("scenarios/cylinder-plant.xlsx").read_bytes()
    for again in [lotstream.from_dict(plant.to_dict()), lotstream.parse(plant.to_ron()), lotstream.parse(workbook)]:
        assert again.run().snapshot() == plant.run().snapshot()


def test_a_dictionary_takes_dates_and_numpys_numbers() -> None:
    data: dict[str, Any] = copy.deepcopy(PUMP) | {"start": datetime.datetime(2027, 3, 1, 6)}
    data["products"][0]["parts"][0]["quantity"] = numpy.int64(4)
    data["products"][0]["assembly"] = numpy.float32(10.1)
    data["products"][0]["due"] = float("nan")
    products = lotstream.from_dict(data).run().to_columns("products")
    assert products["completed"] == [datetime.datetime(2027, 3, 1, 6, 24, 6)]


@pytest.mark.parametrize(
    ("key", "value", "place"),
    [
        ("quantity", -4, "quantity"),
        ("quantty", 4, "quantty"),
        ("quantity", object(), "quantity"),
        ("route", [{"machine": "lath", "per_unit": 1}], "route[0].machine"),
    ],
)
def test_a_mistake_in_a_dictionary_has_its_path(key: str, value: object, place: str) -> None:
    data = copy.deepcopy(PUMP)
    data["products"][0]["parts"][0][key] = value
    with pytest.raises(lotstream.Error) as caught:
        lotstream.from_dict(data)
    assert caught.value.place == f"products[0].parts[0].{place}"
    assert caught.value.place in str(caught.value) and caught.value.remedy


def test_a_dictionary_that_contains_itself_is_refused() -> None:
    data: dict[str, Any] = {}
    data["products"] = [data]
    with pytest.raises(lotstream.Error, match="without end"):
        lotstream.from_dict(data)


READERS = {
    "pandas": pandas.read_csv,
    "pandas with nullable types": lambda file: pandas.read_csv(file, dtype_backend="numpy_nullable"),
    "pandas with an index": lambda file: pandas.read_csv(file, index_col=0),
    "polars": lambda file: polars.read_csv(file, try_parse_dates=True),
    "lazy polars": polars.scan_csv,
    "records": lambda file: pandas.read_csv(file).to_dict("records"),
    "columns": lambda file: {name: column.to_numpy() for name, column in pandas.read_csv(file).items()},
}


@pytest.mark.parametrize("reader", READERS)
def test_frames_mean_what_their_files_mean(reader: str) -> None:
    read: Any = READERS[reader]
    shop = lotstream.from_tables(**{file.stem: read(file) for file in FOLDER.glob("*.csv")})
    assert shop.run().snapshot() == lotstream.load(FOLDER).run().snapshot()


def test_the_sheets_of_a_workbook_as_pandas_reads_them(plant: lotstream.Shop) -> None:
    sheets: dict[str, Any] = pandas.read_excel("scenarios/cylinder-plant.xlsx", sheet_name=None)
    assert lotstream.from_tables(**sheets).run().snapshot() == plant.run().snapshot()


def test_cells_keep_their_types(caplog: pytest.LogCaptureFixture) -> None:
    shop = lotstream.from_tables(
        settings={"start": pandas.Timestamp("2027-03-01 06:00", tz="Europe/Berlin")},
        orders=pandas.DataFrame(
            {
                "order": [2**60 + 1],
                "item": ["007"],
                "quantity": [decimal.Decimal(8)],
                "due": [datetime.date(2027, 3, 2)],
            }
        ),
        routing=[{"item": "007", "machine": "saw", "setup": datetime.timedelta(hours=1), "per_unit": 1.125}],
    )
    products = shop.run().to_columns("Products")
    assert products["product"] == [str(2**60 + 1)]
    assert products["completed"] == [datetime.datetime(2027, 3, 1, 7, 9)]
    # A day without a time is due at its end.
    assert products["due"] == [datetime.datetime(2027, 3, 3)]
    assert "time zones are not modelled" in caplog.text


@pytest.mark.parametrize("value", ["fast", float("inf"), -1, [1, 2], datetime.timedelta(minutes=-1)])
def test_a_mistake_in_a_frame_has_its_cell(value: object) -> None:
    rows = [{"product": "pump", "part": "shaft", "quantity": 4, "machine": "saw", "per_unit": t} for t in [1, value]]
    with pytest.raises(lotstream.Error) as caught:
        lotstream.from_tables(routing=pandas.DataFrame(rows))
    assert caught.value.place == "routing!E3"


def test_columns_can_be_named_and_what_is_ignored_is_told(caplog: pytest.LogCaptureFixture) -> None:
    routing = {"product": "pump", "part": "shaft", "quantity": 4, "Wo": "saw", "per_unit": 2, "colour": "red"}
    with pytest.raises(lotstream.Error, match="in Python, --column is columns="):
        lotstream.from_tables(routing=routing)
    shop = lotstream.from_tables(routing=routing, columns={"Wo": "machine"})
    assert (shop.machines, shop.run().makespan) == (["saw"], 8)
    assert "colour" in shop.notes[0] and shop.notes[0] in caplog.text


def test_progress_may_be_a_frame() -> None:
    done = pandas.DataFrame({"product": ["pump"], "part": ["shaft"], "step": [1], "done": [4]})
    plan = lotstream.from_dict(PUMP).carry_on(now=100, progress=done).run()
    # Only the mill's setup of 1, its run of 6 and the assembly of 10 are left.
    assert (plan.makespan, set(plan.to_columns()["machine"])) == (117, {"mill"})


def test_neither_frame_library_is_needed() -> None:
    script = """
import sys
sys.modules.update(pandas=None, polars=None, numpy=None)
import lotstream
plan = lotstream.from_tables(routing=dict(product="a", part="b", quantity=2, machine="m", per_unit=3)).run()
print(plan.to_columns()["end"])
plan.to_pandas()
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert result.stdout == "[6.0]\n"
    assert "pip install pandas" in result.stderr
