"""The wheel's `lotstream` behaves as the program that cargo builds."""

import json
import os
import signal
import subprocess
import sys
import time
from importlib import metadata
from pathlib import Path

import lotstream
import pytest
from conftest import COMMAND, command

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs signals")


def test_the_wheel_has_the_code_once_for_every_python() -> None:
    wheel = metadata.distribution("lotstream")
    files = [file.name for file in wheel.files or []]
    assert "-abi3-" in (wheel.read_text("WHEEL") or "")
    assert len([name for name in files if name.endswith((".so", ".pyd"))]) == 1
    assert {"py.typed", "_native.pyi"} <= set(files)
    assert command("--version").stdout == f"lotstream {wheel.version}\n" == f"lotstream {lotstream.__version__}\n"


def test_exit_codes() -> None:
    assert command("run", "scenarios/gearbox.ron").returncode == 0
    assert command("run", "scenarios/gearbox.ron", "--snapshot", "none.snap").returncode == 1
    for words in [["run", "none.ron"], ["run", "--nonsense"], []]:
        result = command(*words)
        assert (result.returncode, result.stdout) == (2, "")
        assert "Traceback" not in result.stderr


def test_it_runs_as_a_module() -> None:
    assert "Usage: lotstream " in subprocess.check_output([sys.executable, "-m", "lotstream", "--help"], text=True)


@posix_only
def test_a_file_name_need_not_be_text() -> None:
    name = b"caf\xe9.ron"
    subprocess.run([COMMAND, "new", name], check=True, capture_output=True)
    assert lotstream.load(os.fsdecode(name)).run().makespan > 0


@posix_only
@pytest.mark.parametrize("words", [["run", "scenarios/gearbox.ron", "--trace"], ["--help"]])
def test_a_closed_pipe_only_ends_the_printing(words: list[str]) -> None:
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([COMMAND, *words], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (result.returncode, result.stderr) == (0, b"")


def under_way(*words: str) -> subprocess.Popen[str]:
    """Each of these commands has a note for a scenario with chance, once it is about to work."""
    process = subprocess.Popen(
        [COMMAND, *words],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job would pass on that it ignores Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    )
    assert process.stderr is not None and process.stderr.readline().startswith("note: ")
    time.sleep(0.1)
    return process


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_stops_a_search_which_delivers_its_plan(name: str) -> None:
    with under_way("optimize", "scenarios/welding-cell.ron", "--time-limit", "10000", "-o", "plan.json") as process:
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == 0
    assert json.loads(Path("plan.json").read_text())["optimization"]["stop"] == "interrupted"


@posix_only
def test_ctrl_c_ends_any_other_command_by_its_signal() -> None:
    command("run", "scenarios/gearbox.ron", "-o", "plan.json")
    with under_way("replay", "scenarios/gearbox.ron", "plan.json", "--replications", "1000000") as process:
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1] == ""
        assert process.returncode == -signal.SIGINT
