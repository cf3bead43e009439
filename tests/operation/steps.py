"""What the fault tests do, and what must hold after each."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Barrier

import pytest

from tests.operation.seed import PASSWORD
from tests.processes import wait_until
from tests.shared import EXAMPLES
from tests.visitor import Visitor

IMPORTED = (
    "sites_site",
    "columns_deployment",
    "columns_column",
    "columns_sample",
    "columns_historicalsample",
)


def visitor(installation, role):
    return Visitor(installation.url).log_in(role, PASSWORD)


def approve(supervisor, deployment):
    assert "已批准并锁定" in supervisor.review(f"/p/1/deployment/{deployment}/", "approve").text


def at_once(*actions):
    barrier = Barrier(len(actions))

    def act(action):
        barrier.wait()
        return action()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(act, actions))


def job_of(installation, deployment):
    """(state, attempts) of the deployment's only job."""
    (job,) = installation.sql(
        f"SELECT state, attempts FROM core_job WHERE subject = 'deployment:{deployment}'"
    )
    return job


def wait_for_jobs(installation):
    wait_until(
        lambda: not installation.count("core_job WHERE state IN ('queued', 'running')"), what="the jobs"
    )


def assert_one_right_result(installation, deployment):
    """Every seeded deployment is a copy of the example's XL-01."""
    wait_for_jobs(installation)
    assert job_of(installation, deployment)[0] == "done"
    assert installation.count(f"core_result WHERE subject = 'deployment:{deployment}'") == 1
    stored = installation.sql(
        f"SELECT pathway, input_g_m2 FROM columns_inputrow WHERE deployment_id = {deployment}"
    )
    expected = json.loads((EXAMPLES / "columns.expected.json").read_text(encoding="utf-8"))["results"]
    expected = {row["pathway"]: row["input_g_m2"] for row in expected if row["site"] == "XL-01"}
    assert len(stored) == 3
    assert dict(stored) == pytest.approx(expected, abs=0.01)


def imported(installation):
    return [installation.count(table) for table in IMPORTED]


def upload(installation, field, content):
    """Upload a sheet of columns and wait for its preview. Returns (its page, the confirmation's fields)."""
    page = field.post("/p/1/imports/columns/", {"file": ("columns.csv", content)}).location
    wait_for_jobs(installation)
    return page, field.get(page).hidden("digest")


@contextmanager
def held_at(installation, table, mode="SHARE"):
    """Stop PostgreSQL's clients where they write to this table. Gives a function that waits for one."""
    with installation.connect() as connection, connection.transaction():
        connection.execute(f"LOCK TABLE {table} IN {mode} MODE")
        waiting = f"pg_locks WHERE NOT granted AND relation = '{table}'::regclass"
        waiting += " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
        yield lambda: wait_until(lambda: installation.count(waiting), what=f"a process to reach {table}")


def race_approval_and_edit(installation, rounds=12):
    """A supervisor approves what they saw, while the field team withdraws it and changes its area."""
    field, supervisor = visitor(installation, "field"), visitor(installation, "supervisor")
    for number in range(rounds):
        page = field.post("/p/1/site/new/", {"code": f"race{number}", "area_hm2": 10}).location
        pk = page.split("/")[-2]
        seen = field.review(page, "submit").hidden("stamp")

        def decide(page=page, seen=seen):
            return supervisor.post(f"{page}review/", {"action": "approve", **seen})

        def change(page=page, seen=seen):
            field.post(f"{page}review/", {"action": "withdraw", **seen})
            return field.post(f"{page}edit/", {"area_hm2": 99, "_version": int(seen["stamp"]) + 1})

        # The first two rounds fix the order, so that both outcomes are certain to be seen.
        if number == 0:
            decision, edit = decide(), change()
        elif number == 1:
            edit, decision = change(), decide()
        else:
            decision, edit = at_once(decide, change)

        (stored,) = installation.sql(f"SELECT state, area_hm2 FROM sites_site WHERE id = {pk}")
        log = installation.sql(f"SELECT version, action FROM core_event WHERE ref = 'site:{pk}' ORDER BY id")
        answer, other = supervisor.get(decision.location).text, field.get(page).text
        if number == 0 or (number > 1 and stored[0] == "approved"):
            assert (stored, log[2:]) == (("approved", 10), [(3, "approve")])
            assert edit.status == 200 and 'value="99"' in edit.text, "what was typed comes back"
            assert "已被他人改动" in other + edit.text
        else:
            assert (stored, log[2:]) == (("draft", 99), [(3, "withdraw"), (4, "edit")])
            assert edit.location == page
            assert "已被他人改动" in answer
