"""The tests run against the installed wheel, each in a folder of its own."""

import json
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import lotstream
import pytest

PROJECT = Path(__file__).resolve().parents[2]
COMMAND = str(Path(sysconfig.get_path("scripts")) / "lotstream")

# On paper: the shaft's two sublots leave the lathe at 7 and 11, and the mill at 11 and 14. Assembly ends at 24.
PUMP: dict[str, Any] = {
    "name": "pump",
    "machines": [{"name": "lathe"}, {"name": "mill"}],
    "products": [
        {
            "name": "pump",
            "assembly": 10,
            "parts": [
                {
                    "name": "shaft",
                    "quantity": 4,
                    "split": {"Equal": 2},
                    "route": [
                        {"machine": "lathe", "setup": 3, "per_unit": 2},
                        {"machine": "mill", "setup": 1, "per_unit": 1.5},
                    ],
                }
            ],
        }
    ],
}


@pytest.fixture(autouse=True)
def desk(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Works among copies of the shipped scenarios."""
    skipped = shutil.ignore_patterns("src", "tests")
    shutil.copytree(PROJECT / "scenarios", tmp_path / "scenarios", ignore=skipped)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def gearbox() -> lotstream.Shop:
    return lotstream.load("scenarios/gearbox.ron")


@pytest.fixture
def plant() -> lotstream.Shop:
    return lotstream.load("scenarios/cylinder-plant.xlsx")


@pytest.fixture
def small_plant() -> lotstream.Shop:
    """Three orders in `orders.xlsx`. The tested wheel is not optimized, and searching a whole plant takes it long."""
    command("new", "orders.xlsx", "--orders")
    return lotstream.load("orders.xlsx")


def one_machine(*times: float) -> lotstream.Shop:
    """Jobs `0`, `1` and so on, which all wait for one machine."""
    rows = [
        {"product": str(job), "part": "p", "quantity": 1, "machine": "m", "per_unit": t} for job, t in enumerate(times)
    ]
    return lotstream.from_tables(routing=rows)


def command(*words: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([COMMAND, *map(str, words)], capture_output=True, text=True, check=False, timeout=120)


def answer(*words: object) -> Any:
    """What a command prints with --json."""
    return timeless(json.loads(command(*words, "--json").stdout))


def timeless(value: Any) -> Any:
    """A JSON result without the seconds that it took."""
    if isinstance(value, dict):
        return {key: timeless(member) for key, member in value.items() if key != "seconds"}
    return [timeless(member) for member in value] if isinstance(value, list) else value
