"""Long work lets other threads run, reports its progress, and can be stopped."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import lotstream
import pytest
from conftest import one_machine
from lotstream import Progress

# Long enough never to end by itself, so that no test depends on the machine's speed.
FOR_EVER = 10_000


def ctrl_c(_: object = None) -> None:
    signal.raise_signal(signal.SIGINT)


def stop(_: Progress) -> None:
    raise StopIteration


def test_ctrl_c_ends_a_search_and_leaves_its_best_plan(gearbox: lotstream.Shop) -> None:
    # The timer is Python code, so it could never run if the search held the GIL.
    threading.Timer(0.3, ctrl_c).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        gearbox.optimize(time_limit=FOR_EVER)
    plan = vars(caught.value)["plan"]
    assert plan.optimization["stop"] == "interrupted"
    assert plan.verify()


def test_ctrl_c_ends_the_search_for_a_rule() -> None:
    with pytest.raises(KeyboardInterrupt) as caught:
        one_machine(3, 1, 2).evolve("flow-time", others=[one_machine(2, 5, 1)], iterations=10**9, progress=ctrl_c)
    assert "discovery" in vars(caught.value)


def test_ctrl_c_ends_a_comparison(gearbox: lotstream.Shop) -> None:
    with pytest.raises(KeyboardInterrupt):
        gearbox.compare(replications=1_000_000, progress=ctrl_c)


@pytest.mark.parametrize("rule", ["run_time * ln(1 + waited) + exp(draw) * now", id])
def test_ctrl_c_ends_a_long_run(rule: lotstream.Rule) -> None:
    shop = one_machine(*range(1, 3200))
    shop.run("spt")
    threading.Timer(0.02, ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        while True:
            shop.run(rule)
    assert shop.run("spt").makespan == 3199 * 3200 / 2


def test_a_callback_hears_the_search_and_may_stop_it(gearbox: lotstream.Shop) -> None:
    heard: list[Progress] = []

    def listen(progress: Progress) -> None:
        assert threading.current_thread() is threading.main_thread()
        heard.append(progress)
        if len(heard) == 3:
            raise StopIteration

    plan = gearbox.optimize(time_limit=FOR_EVER, lots="none", objective="flow-time", progress=listen)
    assert plan.optimization is not None and plan.optimization["stop"] == "interrupted"
    bests = [progress.best or 0 for progress in heard]
    assert bests == sorted(bests, reverse=True) and bests[-1] >= plan.optimization["value"] - 1e-6
    assert all(0 <= progress.spent <= 1 for progress in heard)


def test_a_comparison_reports_its_last_run(gearbox: lotstream.Shop) -> None:
    heard: list[Progress] = []
    gearbox.compare(["spt", "fifo"], replications=7, progress=heard.append)
    assert heard[-1][:3] == (1, 14, None)
    with pytest.raises(lotstream.Error) as caught:
        gearbox.compare(replications=1_000_000, progress=stop)
    assert caught.value.kind == "stopped"


def test_an_exception_in_a_callback_comes_back(gearbox: lotstream.Shop) -> None:
    with pytest.raises(ZeroDivisionError):
        gearbox.optimize(time_limit=FOR_EVER, lots="none", objective="flow-time", progress=lambda _: 1 / 0)


def test_threads_may_share_a_shop(gearbox: lotstream.Shop) -> None:
    rules: list[lotstream.Rule] = [*gearbox.rules, lambda c: c.work_left] * 5
    with ThreadPoolExecutor(4) as pool:
        makespans = list(pool.map(lambda rule: gearbox.run(rule).makespan, rules))
    assert makespans == [gearbox.run(rule).makespan for rule in rules]
