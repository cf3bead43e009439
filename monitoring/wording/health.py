"""What `grassland doctor` and the administrator's page find, and the daily backup's faults."""

from monitoring.text import Text

MESSAGES = {
    "backup_good": Text(
        "The last backup was made at {when} ({size:,.1f} MB), and was proved by restoring it.",
        "最近一次备份完成于 {when}（{size:,.1f} MB），已通过试恢复检验。",
    ),
    "backup_old": Text(
        "The last good backup is from {when}, and data has changed since. Press “Back up now” on the "
        "administrator's page, or run grassland backup --daily.",
        "最近一次可用的备份是 {when} 的，此后数据已有变动。请在“备份与系统”页点击“立即备份”，或运行 grassland backup --daily。",
    ),
    "no_backup": Text(
        "There is no daily backup yet. The server makes one some minutes after it starts; or run "
        "grassland backup --daily.",
        "还没有每日备份。服务器启动几分钟后会自动备份；也可运行 grassland backup --daily。",
    ),
    "backup_running": Text("A backup is running. Wait until it has finished.", "正在备份，请等待其完成。"),
    "not_restorable": Text(
        "The new backup failed its trial restore, so the earlier ones were kept: {cause} Run grassland doctor, "
        "and back up again.",
        "新备份未通过试恢复，较早的备份均已保留：{cause} 请运行 grassland doctor 检查后重新备份。",
    ),
    "no_room": Text(
        "No backup was made: it needs {needed:.1f} GB of free space. Free some on the data folder's disk.",
        "未能备份：需要 {needed:.1f} GB 可用空间。请清理数据文件夹所在的磁盘。",
    ),
    "one_disk": Text(
        "The backups are on the same disk as the data, and would be lost with it. Name a second folder on the "
        "administrator's page.",
        "备份与数据在同一块磁盘上，磁盘损坏时会一并丢失。请在“备份与系统”页指定第二个备份文件夹。",
    ),
    "copied": Text("A copy is in {folder}.", "已复制一份到 {folder}。"),
    "not_copied": Text(
        "The last backup is not in {folder}. Connect that drive, then back up again.",
        "{folder} 中没有最近一次备份。请接上该磁盘后重新备份。",
    ),
    "no_second_folder": Text(
        "The backup was not copied: {folder} cannot be found. Connect that drive, or name another folder.",
        "备份未能复制：找不到 {folder}。请接上该磁盘，或另选文件夹。",
    ),
    "bad_copy": Text(
        "The copy in {folder} differs from the backup, so that drive may be failing. Use another.",
        "{folder} 中的副本与备份不一致，该磁盘可能已损坏。请更换磁盘。",
    ),
    "disk": Text(
        "{free:,.1f} GB are free on the disk of {folder}.", "{folder} 所在磁盘还有 {free:,.1f} GB 可用。"
    ),
    "disk_low": Text(
        "Only {free:.1f} GB are free on the disk of {folder}. Free at least {needed:.1f} GB, or saves and "
        "backups will fail.",
        "{folder} 所在磁盘只剩 {free:.1f} GB。请清理出至少 {needed:.1f} GB，否则保存和备份会失败。",
    ),
    "jobs": Text("No job is stuck.", "没有停滞的后台任务。"),
    "jobs_stuck": Text(
        "{count} job(s) have not moved for a long time. Start the server again: they then run by themselves.",
        "有 {count} 个后台任务长时间没有进展。请重新启动服务器，任务会自动继续。",
    ),
    "workers_stuck": Text(
        "{count} job(s) have not moved for a long time. Check that Redis runs, and a worker for each of the "
        "queues default and long.",
        "有 {count} 个后台任务长时间没有进展。请确认 Redis 以及 default、long 两个队列的任务进程都在运行。",
    ),
    "clock": Text(
        "This computer's clock is behind the last change to the data ({latest}). Set its date and time.",
        "本机时间早于数据的最后修改时间（{latest}）。请校准系统日期和时间。",
    ),
    "authority": Text(
        "The certificate that phones install is valid until {day}.", "手机安装的根证书有效期至 {day}。"
    ),
    "database": Text("The database is whole and up to date.", "数据库完好，且与当前版本一致。"),
    "database_damaged": Text(
        "The database is damaged. Stop the server, and run grassland restore --overwrite on the newest file in "
        "the data folder's backups/.",
        "数据库已损坏。请停止服务器，用 grassland restore --overwrite 恢复数据文件夹 backups/ 中最新的备份。",
    ),
    "no_installation": Text(
        "{folder} holds no data. Start grassland serve once; or, if you have data, set GRASSLAND_DATA to its folder.",
        "{folder} 中没有数据。请先运行一次 grassland serve；如果已有数据，请把 GRASSLAND_DATA 设为其所在文件夹。",
    ),
    "not_migrated": Text(
        "The database is from an earlier release. Start the server: it backs up, then upgrades.",
        "数据库属于较早的版本。请启动服务器，它会先备份再升级。",
    ),
    "libraries": Text("Calculations, maps and PDFs work.", "数值计算、坐标转换和 PDF 生成均正常。"),
    "library": Text(
        "{name} does not work: {cause}. Install Grassland again, into a new folder. The data stays where it is.",
        "{name} 无法使用：{cause}。请在新的文件夹中重新安装本系统，数据不受影响。",
    ),
    "no_fonts": Text(
        "GRASSLAND_FONTS names {folder}, which is no folder. Correct that setting, or remove it.",
        "GRASSLAND_FONTS 指向的 {folder} 不是文件夹。请更正或删除该环境变量。",
    ),
    "bad_setting": Text(
        "A setting or the data folder cannot be used: {cause} Correct or remove that environment variable, or "
        "give this user the right to write to that folder.",
        "某项设置或数据文件夹无法使用：{cause} 请更正或删除相应的环境变量，或为当前用户开通该文件夹的写入权限。",
    ),
    "cannot_start": Text(
        "The program cannot start: {cause}. Install Grassland again, into a new folder. The data stays where it is.",
        "程序无法启动：{cause}。请在新的文件夹中重新安装本系统，数据不受影响。",
    ),
}
