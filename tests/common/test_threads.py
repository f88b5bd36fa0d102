import threading
import time

import pytest

from slowfade.common import threads
from slowfade.common.threads import checkpoint, map_in_threads, reporting_to


@pytest.fixture(autouse=True)
def four_threads(monkeypatch):
    monkeypatch.setattr(threads, "_THREADS", 4)


def test_nested_results_keep_their_order():
    def row(first):
        time.sleep(0.002 * (5 - first))
        return map_in_threads(lambda second: 10 * first + second, range(4))

    assert map_in_threads(row, range(5)) == [[10 * a + b for b in range(4)] for a in range(5)]


def test_items_run_side_by_side():
    meeting = threading.Barrier(4, timeout=20)
    assert sorted(map_in_threads(lambda _: meeting.wait(), range(4))) == [0, 1, 2, 3]


def test_the_first_error_in_order_is_raised_though_a_later_one_comes_sooner():
    def fail(item):
        time.sleep(0.05 * (item == 0))
        raise ValueError(item)

    with pytest.raises(ValueError, match="0"):
        map_in_threads(fail, range(8))


def test_the_caller_is_asked_on_its_own_thread_and_can_stop_every_helper():
    class Superseded(Exception):
        pass

    caller, askers, steps = threading.get_ident(), set(), []

    meeting = threading.Barrier(4, timeout=20)

    def callback(stage, gap):
        askers.add(threading.get_ident())
        if len(steps) > 20:
            raise Superseded

    def long_work(_):
        meeting.wait()
        for _ in range(5000):
            steps.append(time.sleep(0.001))
            checkpoint()

    threads_before = threading.active_count()
    with pytest.raises(Superseded), reporting_to(callback):
        map_in_threads(long_work, range(4))
    assert askers == {caller}
    assert len(steps) < 5000
    assert threading.active_count() <= threads_before
    checkpoint()  # the callback is gone
