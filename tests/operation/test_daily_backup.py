"""The embedded server looks after its own backups, and `grassland doctor` says what is wrong."""

import json
from datetime import date, timedelta

import pytest

from tests.processes import wait_until

pytestmark = pytest.mark.services


def status(installation):
    path = installation.data / "backups" / "daily.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else None


def test_the_server_backs_up_proves_copies_and_rotates_by_itself(embedded, tmp_path):
    backups, drive = embedded.data / "backups", tmp_path / "U 盘"
    for folder in (backups, drive):
        folder.mkdir(exist_ok=True)
        for day in range(9):
            (folder / f"daily-{date(2020, 1, 1) + timedelta(day)}.zip").touch()
        (folder / "mine.zip").touch()
    (backups / "second-folder.txt").write_text(str(drive), encoding="utf-8")
    assert "还没有每日备份" in embedded.run("doctor").stdout
    embedded.environment["GRASSLAND_BACKUP_CHECK_SECONDS"] = "1"
    embedded.serve()
    made = wait_until(lambda: status(embedded), 300, "the backup")
    assert made["faults"] == []
    assert (drive / made["good_name"]).read_bytes() == (backups / made["good_name"]).read_bytes()
    for folder in (backups, drive):
        assert [
            (folder / name).exists() for name in ("daily-2020-01-01.zip", "daily-2020-01-09.zip", "mine.zip")
        ] == [False, True, True]
    said = embedded.succeed("doctor")
    assert "已通过试恢复检验" in said and "故障" not in said


def test_a_backup_that_cannot_be_restored_replaces_none(embedded):
    earlier = embedded.data / "backups" / "daily-2020-01-01.zip"
    earlier.parent.mkdir(exist_ok=True)
    earlier.touch()
    embedded.sql("UPDATE core_event SET user_id = 9999 WHERE id = 1")  # as a failing disk might leave it
    done = embedded.run("backup", "--daily", "--lang", "zh")
    assert done.returncode == 1 and "未通过试恢复" in done.stderr
    assert [path.name for path in earlier.parent.glob("*.zip")] == [earlier.name]
    doctor = embedded.run("doctor")
    assert doctor.returncode == 1 and "[故障] 新备份未通过试恢复" in doctor.stdout


def test_the_doctor_explains_a_damaged_database_and_a_bad_setting(embedded):
    with (embedded.data / "grassland.sqlite3").open("rb+") as database:
        database.seek(4096)
        database.write(b"\xff" * 200_000)
    assert "[故障] 数据库已损坏" in embedded.run("doctor").stdout
    embedded.environment["GRASSLAND_UPLOAD_MB"] = "many"
    done = embedded.run("doctor")
    assert done.returncode == 1 and "GRASSLAND_UPLOAD_MB" in done.stdout and "请更正" in done.stdout
