"""Rules that are written in Python."""

import gc
import operator
from collections.abc import Callable
from typing import Any

import lotstream
import pytest
from conftest import one_machine
from lotstream import Candidate


def order(plan: lotstream.Plan) -> str:
    columns = plan.to_columns()
    return "".join(product for _, product in sorted(zip(columns["start"], columns["product"], strict=True)))


def test_the_lowest_goes_first_and_a_tuple_breaks_ties() -> None:
    shop = one_machine(3, 1, 2, 1)
    assert order(shop.run(lambda c: c.run_time)) == "1320"
    assert order(shop.run(lambda c: (c.run_time, -int(c.product)))) == "3120"
    assert order(shop.run(lambda c: float("nan") if c.product == "0" else 0)) == "1230"


@pytest.mark.filterwarnings("ignore::lotstream.PlanWarning")
@pytest.mark.parametrize("file", ["pump-plant.ron", "oven-line.ron", "welding-cell.ron"])
def test_each_variable_means_what_it_means_in_a_formula(file: str) -> None:
    shop = lotstream.load(f"scenarios/{file}")

    def outcome(rule: lotstream.Rule) -> str:
        try:
            return shop.run(rule).snapshot()
        except lotstream.Error as error:
            return error.kind

    for name in lotstream.variables():
        assert outcome(operator.attrgetter(name)) == outcome(f"{name} + 0"), name


def test_a_candidate_that_is_kept_still_shows_its_moment() -> None:
    kept: list[Candidate] = []

    def keep(candidate: Candidate) -> float:
        kept.append(candidate)
        return candidate.run_time

    one_machine(3, 1, 2).run(keep)
    gc.collect()
    one_machine(9, 9, 9).run()
    seen = {(c.now, c.product, c.run_time, c.queue_length) for c in kept}
    assert seen >= {(0, "0", 3, 3), (0, "1", 1, 3), (0, "2", 2, 3), (1, "0", 3, 2), (1, "2", 2, 2)}
    assert (kept[0].machine, kept[0].part, kept[0].sublot, kept[0].step) == ("m", "p", 1, 1)


class Mishap(Exception):
    pass


USES: dict[str, Callable[[lotstream.Shop, Any], object]] = {
    "run": lambda shop, rule: shop.run(rule),
    "compare": lambda shop, rule: shop.compare([rule], replications=1_000_000, threads=2),
    "replay": lambda shop, rule: shop.replay(shop.run(), rule),
    "search": lambda shop, rule: shop.optimize(rule=rule, time_limit=1000),
    "hybrid": lambda shop, rule: shop.optimize(method="hybrid", rule=rule, iterations=10**9, threads=2),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("exception", [Mishap("mine"), TypeError(), KeyboardInterrupt(), StopIteration()])
def test_an_exception_ends_the_work_and_comes_back_as_it_is(
    gearbox: lotstream.Shop, use: str, exception: BaseException
) -> None:
    def fail(_: Candidate) -> float:
        raise exception

    before = gearbox.run().makespan
    with pytest.raises(type(exception)) as caught:
        USES[use](gearbox, fail)
    assert caught.value is exception
    assert "fail" in [entry.name for entry in caught.traceback]
    assert gearbox.run().makespan == before


@pytest.mark.parametrize("priority", [None, "1", (), (1, "a"), (0,) * 9, [1], 10**400])
def test_what_is_no_priority_is_refused(gearbox: lotstream.Shop, priority: Any) -> None:
    with pytest.raises(lotstream.Error, match="no priority"):
        gearbox.run(lambda _: priority)


def test_a_rule_may_use_its_own_shop() -> None:
    shop = one_machine(3, 1, 2)
    assert order(shop.run(lambda c: c.run_time * shop.run("spt").makespan)) == "120"


def test_functions_are_ranked_under_names_of_their_own(gearbox: lotstream.Shop) -> None:
    def spt(candidate: Candidate) -> float:
        return -candidate.run_time

    ranking = gearbox.compare([spt, "spt", lambda c: c.run_time, lambda c: c.arrived, "fifo"]).to_pandas()
    makespans = dict(zip(ranking["rule"], ranking["makespan"], strict=True))
    assert makespans["lambda"] == makespans["spt"] != makespans["spt 2"]
    assert makespans["lambda 2"] == makespans["fifo"]
    assert set(gearbox.compare({"mine": spt, "short": "run_time"}).to_columns()["rule"]) == {"mine", "short"}


def test_hybrid_finds_the_same_plan_under_a_function(gearbox: lotstream.Shop) -> None:
    def plan(rule: lotstream.Rule) -> str:
        return gearbox.optimize(method="hybrid", rule=rule, iterations=2, population=6).snapshot()

    assert plan(lambda c: c.run_time) == plan("spt")
