"""Faults in the production shape: gunicorn, PostgreSQL, Redis and separate workers."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.operation import steps
from tests.operation.seed import column_sheet
from tests.operation.steps import approve, assert_one_right_result, held_at, job_of, visitor
from tests.processes import kill, wait_until

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def running(production):
    production.server = production.gunicorn("--workers", "2")
    return production


@pytest.fixture
def system(running):
    """The server is up. Each test starts the workers that it needs."""
    yield running
    for process in running.processes:
        if process is not running.server:
            kill(process)
    running.sql("DELETE FROM core_job WHERE state IN ('queued', 'running')")  # only after a failure


@pytest.fixture(scope="module")
def supervisor(running):
    return visitor(running, "supervisor")


def test_a_worker_is_killed_in_the_middle_of_storing_a_result(system, supervisor):
    worker = system.worker()
    with held_at(system, "columns_inputrow") as reached:  # the result and its sources are written by then
        approve(supervisor, 2)
        reached()
        kill(worker)
    assert job_of(system, 2) == ("running", 1)
    assert system.count("core_result WHERE subject = 'deployment:2'") == 0

    system.worker()
    assert_one_right_result(system, 2)
    assert job_of(system, 2) == ("done", 2)


def test_a_job_that_keeps_killing_its_worker_fails_visibly_and_can_be_retried(system, supervisor):
    approve(supervisor, 3)
    system.sql("UPDATE core_job SET attempts = 2 WHERE subject = 'deployment:3'")
    with held_at(system, "columns_inputrow") as reached:
        worker = system.worker()
        reached()
        kill(worker)
    system.worker()
    steps.wait_for_jobs(system)
    assert job_of(system, 3) == ("failed", 3)
    assert "任务连续三次被中断" in supervisor.get("/p/1/deployment/3/").text

    ((failed,),) = system.sql("SELECT id FROM core_job WHERE state = 'failed'")
    again = supervisor.post(f"/p/1/jobs/{failed}/retry/", {}).location
    steps.wait_for_jobs(system)
    assert "/results/" in supervisor.get(again).location
    assert system.count("core_result WHERE subject = 'deployment:3'") == 1


def test_a_task_is_delivered_twice(system, supervisor):
    with system.redis.client() as broker:
        broker.flushdb()
        approve(supervisor, 4)
        (message,) = broker.lrange("default", 0, -1)
        broker.lpush("default", message)  # for two processes at once
        before = system.output().count(" succeeded in ")
        system.worker(concurrency=2)
        assert_one_right_result(system, 4)
        broker.lpush("default", message)  # and once more, after the end
        wait_until(lambda: system.output().count(" succeeded in ") >= before + 3)
    assert_one_right_result(system, 4)
    assert job_of(system, 4) == ("done", 1)


def test_a_worker_that_was_given_up_for_dead_wakes_and_stores_nothing(system, supervisor):
    sleeper = system.worker()
    page = supervisor.get("/p/1/deployment/5/")
    with held_at(system, "core_attachment", "ACCESS EXCLUSIVE") as reached:  # computed, not yet stored
        supervisor.post("/p/1/deployment/5/review/", {"action": "approve", **page.hidden("stamp")})
        reached()
        os.killpg(sleeper.pid, signal.SIGSTOP)
    replacement = system.worker()
    assert_one_right_result(system, 5)
    kill(replacement)
    os.killpg(sleeper.pid, signal.SIGCONT)
    approve(supervisor, 6)  # its one process must end the old run to take this
    assert_one_right_result(system, 6)
    assert_one_right_result(system, 5)
    assert job_of(system, 5) == ("done", 2)


def test_redis_stops_while_users_submit_and_comes_back_empty(system, supervisor):
    field = visitor(system, "field")
    approve(supervisor, 7)  # this message is lost with Redis

    def enter(number):
        page = field.post("/p/1/site/new/", {"code": f"outage{number}"}).location
        field.review(page, "submit")

    steps.at_once(system.redis.stop, partial(approve, supervisor, 8), *(partial(enter, n) for n in range(4)))
    approve(supervisor, 9)
    assert system.count("sites_site WHERE code LIKE 'outage%' AND state = 'submitted'") == 4
    assert [job_of(system, n)[0] for n in (7, 8, 9)] == ["queued"] * 3
    system.redis.start()
    system.worker()
    for deployment in (7, 8, 9):
        assert_one_right_result(system, deployment)

    system.redis.stop()  # now under a running worker, which has to find it again
    approve(supervisor, 10)
    time.sleep(1)
    system.redis.start()
    assert_one_right_result(system, 10)


def test_a_redis_that_answers_nothing_does_not_hang_approvals(system, supervisor):
    ticked = [
        f"deployment:{n}@{supervisor.get(f'/p/1/deployment/{n}/').hidden('stamp')['stamp']}"
        for n in range(11, 17)
    ]
    time.sleep(1)  # the pause after any earlier failure
    before = system.output().count("waits for the broker")
    system.redis.process.send_signal(signal.SIGSTOP)
    try:
        assert supervisor.post("/p/1/review/many/", {"action": "approve", "record": ticked}).status == 302
    finally:
        system.redis.process.send_signal(signal.SIGCONT)
    assert system.output().count("waits for the broker") == before + 1, "one time-out, not one for each job"
    system.worker()
    for deployment in range(11, 17):
        assert_one_right_result(system, deployment)


def test_approving_and_editing_at_once(system):
    steps.race_approval_and_edit(system)


def test_the_server_is_killed_in_the_middle_of_an_import(system):
    field, before = visitor(system, "field"), steps.imported(system)
    page, confirmation = steps.upload(system, field, column_sheet("K", 10))
    with ThreadPoolExecutor(1) as pool, held_at(system, "columns_sample") as reached:
        request = pool.submit(field.post, f"{page}confirm/", confirmation)
        reached()  # sites, deployments and columns are written by now
        kill(system.server)
    assert isinstance(request.exception(), OSError)
    assert steps.imported(system) == before

    system.server = system.gunicorn("--workers", "2")
    steps.at_once(*[partial(field.post, f"{page}confirm/", confirmation)] * 2)  # an impatient double click
    assert [now - then for now, then in zip(steps.imported(system), before, strict=True)] == [
        10,
        10,
        160,
        160,
        160,
    ]
