import queue
import sys

import psutil
import pytest

from planner.workspace.background import lane as lanes
from planner.workspace.background import tasks
from tests.planner.workspace import errands
from tests.planner.workspace.support import wait_until


@pytest.fixture
def lane(monkeypatch):
    monkeypatch.setattr(tasks, "warm_up", errands.compile_something)
    made = lanes.Lane("test", lambda call: call())
    yield made
    made.close()


def answer(lane, task):
    answers = queue.SimpleQueue()
    lane.submit(lanes.Job(task, on_result=answers.put, on_error=answers.put))
    return answers.get(timeout=120)


def test_a_compile_is_announced_while_it_lasts(lane):
    announced = []
    lane.on_compile = lambda: announced.append(lane.is_compiling)
    answer(lane, errands.chatter)
    assert announced == [True] and not lane.is_compiling


@pytest.mark.parametrize("task, message", [(errands.run_out_of_memory, "out of memory"), (errands.trip, "a fault")])
def test_a_failed_job_is_reported_and_the_worker_goes_on(lane, task, message):
    worker = answer(lane, errands.chatter)
    assert message in answer(lane, task)
    assert answer(lane, errands.chatter) == worker


def test_a_worker_with_a_stuck_engine_is_replaced_once_it_is_idle(lane):
    stuck = answer(lane, errands.leave_a_busy_thread)
    wait_until(lambda: not psutil.pid_exists(stuck))
    assert answer(lane, errands.chatter) != stuck


def test_a_worker_that_cannot_start_is_reported_and_tried_again(lane, tmp_path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "executable", str(tmp_path / "missing"))
        assert "could not be started" in answer(lane, errands.chatter)
    assert psutil.pid_exists(answer(lane, errands.chatter))
