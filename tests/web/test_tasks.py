import threading

import pytest

from slowfade.web.tasks import Abandoned, Tasks

SECONDS = 30


class Work:
    """It goes on, reporting progress, until it is let finish."""

    def __init__(self):
        self.began = threading.Event()
        self.may_finish = threading.Event()
        self.runs = 0

    def __call__(self, task):
        self.runs += 1
        self.began.set()
        while not self.may_finish.wait(0.005):
            task.progress("Working")
        return "done"


def test_work_that_nobody_waits_for_gives_way_to_the_next():
    tasks = Tasks(threads=1, kept=2, abandons=True)
    endless, queued = Work(), Work()
    with tasks.watch("old", endless) as old:
        assert endless.began.wait(SECONDS)
        with tasks.watch("queued", queued):
            pass
    with tasks.watch("new", lambda task: 7) as new:
        assert new.future.result(SECONDS) == 7
    assert isinstance(old.future.exception(), Abandoned)
    assert queued.runs == 0


@pytest.mark.parametrize("abandons", [True, False])
def test_work_goes_on_for_a_second_tab_or_if_it_is_never_abandoned(abandons):
    tasks = Tasks(threads=1, kept=2, abandons=abandons)
    work = Work()
    with tasks.watch("key", work) as task:
        assert work.began.wait(SECONDS)
        with tasks.watch("key", work):
            pass
        assert not task.is_abandoned
    assert task.is_abandoned == abandons
    work.may_finish.set()
    with tasks.watch("key", work) as task:
        assert task.future.result(SECONDS) == "done"
    assert work.runs == 1 + abandons


def test_a_failure_that_is_kept_is_repeated_only_once_it_is_forgotten():
    tasks = Tasks(threads=1, kept=2, abandons=False, keeps_failures=True)
    divisors = iter([0, 2])

    def outcome():
        with tasks.watch("key", lambda task: 1 / next(divisors)) as task:
            return "failed" if task.future.exception(SECONDS) else task.future.result()

    assert [outcome(), outcome()] == ["failed", "failed"]
    for _ in range(2):
        tasks.forget_failure("key")
        assert outcome() == 0.5


def test_the_last_results_are_kept_and_a_failure_is_not():
    tasks = Tasks(threads=1, kept=2, abandons=True)
    runs = []

    def invert(number):
        def work(task):
            runs.append(number)
            return 1 / number

        with tasks.watch(number, work) as task:
            task.future.exception(SECONDS)

    for number in (1, 2, 1, 0, 0, 3, 1, 2):
        invert(number)
    assert runs == [1, 2, 0, 0, 3, 2]
