"""Faults of `grassland serve`: SQLite, and jobs on threads of the server."""

import shlex
import sqlite3
from pathlib import Path

import pytest

from tests.browsing import unavailable
from tests.operation import steps
from tests.operation.seed import column_sheet
from tests.operation.steps import visitor
from tests.processes import Installation, kill, start, wait_until
from tests.services import program

pytestmark = pytest.mark.services
# SQLite has no table locks to stop a writer with, so a trigger keeps it busy for ever.
STALL = """
    CREATE TRIGGER stall AFTER INSERT ON columns_sample BEGIN
    SELECT (WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n); END
"""


def held_by_a_writer(installation, seconds):
    with installation.connect() as connection:
        connection.execute(f"PRAGMA busy_timeout = {seconds * 1000}")
        try:
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


def test_approving_and_editing_at_once(embedded):
    embedded.serve()
    steps.race_approval_and_edit(embedded)
    assert "locked" not in embedded.output()


def test_the_server_is_killed_in_the_middle_of_an_import_job(embedded):
    server, before = embedded.serve(), steps.imported(embedded)
    field = visitor(embedded, "field")
    page, confirmation = steps.upload(embedded, field, column_sheet("K", 100))
    embedded.sql(STALL)
    assert field.post(f"{page}confirm/", confirmation).location == page
    wait_until(lambda: held_by_a_writer(embedded, 2), what="the import to write")
    kill(server)
    embedded.sql("DROP TRIGGER stall")
    assert steps.imported(embedded) == before
    assert embedded.sql("SELECT handler FROM core_job WHERE state = 'running'") == [("import",)]

    embedded.serve()  # nobody confirms again
    steps.wait_for_jobs(embedded)
    added = [now - then for now, then in zip(steps.imported(embedded), before, strict=True)]
    assert added == [100, 100, 1600, 1600, 1600]
    assert embedded.count("core_job WHERE state <> 'done'") == 0
    assert embedded.sql("PRAGMA integrity_check") == [("ok",)]


def test_the_server_is_killed_in_the_middle_of_undoing_an_import(embedded):
    server, before = embedded.serve(), steps.imported(embedded)
    field = visitor(embedded, "field")
    page, confirmation = steps.upload(embedded, field, column_sheet("K", 60))
    field.post(f"{page}confirm/", confirmation)
    steps.wait_for_jobs(embedded)
    imported = steps.imported(embedded)
    embedded.sql(STALL.replace("INSERT ON columns_sample", "DELETE ON sites_site"))  # the last to go
    assert field.post(f"{page}undo/", {}).location == page
    wait_until(lambda: held_by_a_writer(embedded, 2), what="the undoing to write")
    kill(server)
    embedded.sql("DROP TRIGGER stall")
    assert steps.imported(embedded) == imported != before
    assert embedded.sql("SELECT handler FROM core_job WHERE state = 'running'") == [("undo_import",)]

    embedded.serve()  # nobody asks again
    steps.wait_for_jobs(embedded)
    assert steps.imported(embedded)[:4] == before[:4]  # the history stays
    assert embedded.sql("SELECT removed FROM imports_import WHERE state = 'undone'") == [(120,)]


@pytest.fixture
def small_disks(seeded, tmp_path):
    """An installation whose database and files each have a small file system, seen only by its processes."""
    with Installation(tmp_path / "small") as installation:
        data, seed = shlex.quote(str(installation.data)), shlex.quote(str(seeded.data))
        mounts = [f"mkdir {d} && mount -t tmpfs -o size=48m tmpfs {d}" for d in (data, f"{data}/files")]
        script = " && ".join([*mounts, f"cp -r {seed}/. {data}", "echo ready", "exec sleep 900"])
        holder = start(
            [program("unshare"), "--map-root-user", "--mount", "sh", "-c", script], installation.log
        )
        installation.processes.append(holder)
        wait_until(lambda: holder.poll() is not None or "ready" in installation.output())
        if holder.poll() is not None:
            unavailable(f"cannot mount a small file system: {installation.output()}")
        enter = [
            program("nsenter"),
            "--target",
            str(holder.pid),
            "--user",
            "--mount",
            "--preserve-credentials",
        ]
        installation.launcher = [*enter, *installation.launcher]
        installation.seen_from_outside = Path(f"/proc/{holder.pid}/root{installation.data}")
        yield installation


def fill(folder, leaving=0):
    ballast = folder / "ballast"
    with ballast.open("wb", buffering=0) as file:
        with pytest.raises(OSError, match="No space"):
            for _ in range(100):
                file.write(bytes(1024**2))
        file.truncate(file.tell() - leaving)
    return ballast


def test_the_disks_fill_up(small_disks, tmp_path):
    disk, full = small_disks.seen_from_outside, "服务器磁盘已满"
    small_disks.serve()
    field, supervisor = visitor(small_disks, "field"), visitor(small_disks, "supervisor")

    files = set(disk.glob("files/*/*/*"))
    ballasts = [fill(disk / "files", leaving=8192)]  # so that writes stop half way
    refused = field.post("/p/1/imports/columns/", {"file": ("columns.csv", column_sheet("F", 100))})
    assert full in refused.text
    job = supervisor.get("/p/1/results/1/draft.en.xlsx").location
    wait_until(lambda: full in supervisor.get(job).text, what="the job to fail")
    assert set(disk.glob("files/*/*/*")) == files, "no half-written file stays"

    ballasts.append(fill(disk))
    saved = []
    for number in range(200):  # SQLite's log may have some room left inside it
        reply = field.post("/p/1/site/new/", {"code": f"full{number}", "remarks": "typed in the rain"})
        if reply.status != 302:
            break
        saved.append(f"full{number}")
    assert full in reply.text and "typed in the rain" in reply.text
    assert supervisor.get("/p/1/results/1/").status == 200, "reading goes on"
    seen = supervisor.get("/p/1/deployment/2/").hidden("stamp")
    refused = supervisor.post("/p/1/deployment/2/review/", {"action": "approve", **seen})
    assert refused.status == 507 and full in refused.text
    backup = small_disks.run("backup", small_disks.data / "backup.zip")
    assert backup.returncode == 1 and backup.stderr.startswith("The disk is full")
    assert not list(disk.glob("backup.zip*"))

    for ballast in ballasts:  # and no restart
        ballast.unlink()
    assert field.post("/p/1/site/new/", {"code": f"full{number}"}).status == 302
    steps.approve(supervisor, 2)
    again = supervisor.post(f"{job}retry/", {}).location
    wait_until(lambda: supervisor.get(again).status == 302, what="the second try")
    wait_until(lambda: "/results/2/" in supervisor.get("/p/1/deployment/2/").text, what="the result")
    small_disks.succeed("backup", tmp_path / "after.zip")
    after = Installation(tmp_path / "after")
    after.succeed("restore", tmp_path / "after.zip")
    stored = [
        code for (code,) in after.sql("SELECT code FROM sites_site WHERE code LIKE 'full%' ORDER BY id")
    ]
    assert stored == [*saved, f"full{number}"]
    steps.assert_one_right_result(after, 2)
