import queue
import sys

import psutil
import pytest

from planner.workspace.background import job_queue, tasks
from tests.planner.workspace import worker_tasks
from tests.planner.workspace.support import wait_until


@pytest.fixture
def jobs(monkeypatch):
    monkeypatch.setattr(tasks, "warm_up", worker_tasks.compile_something)
    made = job_queue.JobQueue("test", lambda call: call())
    yield made
    made.close()


def answer(jobs, task, **options):
    answers = queue.SimpleQueue()
    jobs.submit(job_queue.BackgroundJob(task, on_result=answers.put, on_error=answers.put, **options))
    return answers.get(timeout=120)


def test_a_compile_is_announced_while_it_lasts(jobs):
    announced = []
    jobs.on_compile = lambda: announced.append(jobs.compile_progress)
    answer(jobs, worker_tasks.chatter)
    assert announced == [0.5] and jobs.compile_progress is None


@pytest.mark.parametrize(
    "task, message", [(worker_tasks.run_out_of_memory, "out of memory"), (worker_tasks.trip, "a fault")]
)
def test_a_failed_job_is_reported_and_the_worker_goes_on(jobs, task, message):
    worker = answer(jobs, worker_tasks.chatter)
    assert message in answer(jobs, task)
    assert answer(jobs, worker_tasks.chatter) == worker


@pytest.mark.slow
def test_a_worker_with_a_stuck_engine_is_replaced_once_it_is_idle(jobs):
    stuck = answer(jobs, worker_tasks.leave_a_busy_thread)
    wait_until(lambda: not psutil.pid_exists(stuck))
    assert answer(jobs, worker_tasks.chatter) != stuck


def test_a_worker_that_cannot_start_is_reported_and_tried_again(jobs, tmp_path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "executable", str(tmp_path / "missing"))
        assert "could not be started" in answer(jobs, worker_tasks.chatter)
    assert psutil.pid_exists(answer(jobs, worker_tasks.chatter))


def test_a_run_need_not_wait_for_the_compiler_whose_progress_is_followed_afterwards(monkeypatch):
    monkeypatch.setattr(tasks, "warm_up", worker_tasks.compile_until_released)
    jobs = job_queue.JobQueue("test", lambda call: call())
    try:
        later = []
        jobs.submit(job_queue.BackgroundJob(worker_tasks.chatter, on_result=later.append))
        worker = answer(jobs, worker_tasks.chatter, runs_while_compiling=True)
        assert (jobs.compile_progress, later) == (0.5, [])
        assert answer(jobs, worker_tasks.release_the_compiler, runs_while_compiling=True) == worker
        assert wait_until(lambda: later) == [worker] and jobs.compile_progress is None
    finally:
        jobs.close()
