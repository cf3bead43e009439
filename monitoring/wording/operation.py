"""Running an installation: backups, restores, upgrades and limits."""

from monitoring.text import Text

MESSAGES = {
    "not_saved": Text("Not saved", "未保存"),
    "too_large": Text(
        "The upload is above this server's limit of {limit} MB. Go back and send fewer or smaller files.",
        "上传内容超过了本服务器 {limit} MB 的上限。请返回，减少文件数量或大小后重试。",
    ),
    "too_many_files": Text(
        "At most {limit} files can be sent at once. Go back and send them in parts, or as one ZIP archive.",
        "一次最多上传 {limit} 个文件。请返回，分批上传或压缩为一个 ZIP 文件。",
    ),
    "no_space": Text(
        "The disk is full, so this was not completed. Free some space and try again.",
        "磁盘已满，操作未完成。请清理空间后重试。",
    ),
    "file_error": Text(
        "Cannot use {path}: {cause}. Check the path and its permissions.",
        "无法使用 {path}：{cause}。请检查路径和权限。",
    ),
    "database_error": Text(
        "The database failed: {cause}. Check DATABASE_URL and GRASSLAND_DATA, and that the database is running.",
        "数据库出错：{cause}。请检查 DATABASE_URL 和 GRASSLAND_DATA，并确认数据库正在运行。",
    ),
    "awaiting_database": Text(
        "Waiting for PostgreSQL. If this lasts, check that it is running, and the host and port in DATABASE_URL.",
        "正在等待 PostgreSQL。如果长时间没有结果，请确认它正在运行，并检查 DATABASE_URL 中的主机和端口。",
    ),
    "port_taken": Text(
        "Cannot listen on {place}: another program has this port. Stop it, or choose another with --port.",
        "无法监听 {place}：端口已被其他程序占用。请停止该程序，或用 --port 换一个端口。",
    ),
    "no_such_port": Text(
        "Cannot listen on {place}: --port must be from 0 to 65535.",
        "无法监听 {place}：--port 应在 0～65535 之间。",
    ),
    "cannot_listen": Text(
        "Cannot listen on {place}: {cause}. Check that --host is an address of this computer, or try --port.",
        "无法监听 {place}：{cause}。请确认 --host 是本机的地址，或用 --port 换一个端口。",
    ),
    "in_use": Text(
        "A server, worker or other program is using this installation. Stop it, then restore.",
        "服务器、后台任务进程或其他程序正在使用本系统。请先停止它们，再恢复。",
    ),
    "restoring": Text(
        "A backup is being restored here. Start the server when that has finished.",
        "正在恢复备份。请等恢复完成后再启动服务器。",
    ),
    "later_database": Text(
        "This database has the migration {migration}, which Grassland {version} does not know. "
        "Install the release that last used it, or a later one.",
        "数据库含有 Grassland {version} 不认识的迁移 {migration}。请安装上次使用它的版本或更新的版本。",
    ),
    "later_backup": Text(
        "The backup has the migration {migration}, which Grassland {version} does not know. "
        "Restore it with the release that made it, or a later one.",
        "备份含有 Grassland {version} 不认识的迁移 {migration}。请用生成该备份的版本或更新的版本恢复。",
    ),
    "later_format": Text(
        "Grassland {theirs} made this backup, in a format that {version} cannot read. Upgrade first.",
        "该备份由 Grassland {theirs} 生成，{version} 无法读取其格式。请先升级。",
    ),
    "other_tables": Text(
        "The backup's table {table} does not match the migrations that it names. "
        "Restore it with the build of Grassland {theirs} that made it.",
        "备份中的表 {table} 与其记录的迁移不一致。请用生成该备份的 Grassland {theirs} 恢复。",
    ),
    "no_installation": Text(
        "There is nothing to back up. Set GRASSLAND_DATA (now {folder}) and DATABASE_URL as for the server.",
        "没有可备份的数据。请把 GRASSLAND_DATA（当前为 {folder}）和 DATABASE_URL 设为与服务器相同。",
    ),
    "not_a_file": Text(
        "{path} is a folder, or its folder does not exist. Name a file in an existing folder.",
        "{path} 是文件夹，或其所在文件夹不存在。请指定现有文件夹中的文件名。",
    ),
    "file_exists": Text(
        "{path} exists. Choose another name, or add --overwrite.",
        "{path} 已存在。请换一个文件名，或加上 --overwrite。",
    ),
    "not_a_backup": Text(
        "{path} is not a Grassland backup, or was cut short. Nothing was changed. Use another copy.",
        "{path} 不是 Grassland 备份，或文件不完整。未做任何改动。请换一份备份。",
    ),
    "damaged": Text(
        "{path} is damaged at {member}. Nothing was changed. Use another copy.",
        "{path} 中的 {member} 已损坏。未做任何改动。请换一份备份。",
    ),
    "bad_rows": Text(
        "The database refused rows of {path} (table {table}): {cause}. Nothing was changed. "
        "Correct that value in the original installation and back up again.",
        "数据库拒绝了 {path} 中的数据（表 {table}）：{cause}。未做任何改动。请在原系统中更正该值后重新备份。",
    ),
    "holds_data": Text(
        "This installation ({folder}) already holds data. Restore into an empty one, "
        "or add --overwrite to replace it; it is backed up first.",
        "本系统（{folder}）已有数据。请恢复到空的系统，或加上 --overwrite 予以替换；替换前会先备份。",
    ),
    "cannot_keep": Text(
        "So the present data cannot be backed up. To replace it all the same, add --no-backup.",
        "因此无法备份现有数据。如仍要替换，请加上 --no-backup。",
    ),
    "kept": Text("The data that was here is kept in {path}.", "原有数据已保存在 {path}。"),
    "backed_up": Text(
        "Backed up {rows:,} rows and {files:,} files to {path}.",
        "已将 {rows:,} 行数据和 {files:,} 个文件备份到 {path}。",
    ),
    "whole": Text(
        "{path} is whole: {rows:,} rows and {files:,} files, as of {created} (Grassland {software}).",
        "{path} 完好：{rows:,} 行数据、{files:,} 个文件，备份时间 {created}（Grassland {software}）。",
    ),
    "restored": Text(
        "Restored {rows:,} rows and {files:,} files, as of {created}. Everyone must log in again.",
        "已恢复 {rows:,} 行数据和 {files:,} 个文件，备份时间 {created}。所有用户需要重新登录。",
    ),
    "recomputed": Text(
        "Results stored anew: {stored:,}. Unchanged: {same:,}. Still with a worker: {running:,}.",
        "重新保存的结果：{stored:,} 项；没有变化：{same:,} 项；仍在后台计算：{running:,} 项。",
    ),
    "not_recomputed": Text("Results left as they were: {count:,}.", "未能重新计算的结果：{count:,} 项。"),
    "under_correction": Text(
        "A record that it used is being corrected. Approve the correction first.",
        "它用到的记录正在更正。请先批准更正。",
    ),
    "overtaken": Text(
        "Its data changed meanwhile, or a job is waiting to compute it. Run this again later.",
        "其数据在此期间有变动，或已有任务等待计算。请稍后再运行。",
    ),
    "missing_files": Text(
        "Stored files missing from the server, and so from the backup ({count}): {paths}. "
        "Copy them from an earlier backup into the data folder's files/.",
        "服务器上缺失、因而未能备份的文件（{count} 个）：{paths}。请从较早的备份复制到数据文件夹的 files/ 中。",
    ),
    "altered_files": Text(
        "Stored files that differ from what was uploaded ({count}): {paths}. "
        "Check the disk, and copy them from an earlier backup into the data folder's files/.",
        "与上传时内容不一致的文件（{count} 个）：{paths}。请检查磁盘，并从较早的备份复制到数据文件夹的 files/ 中。",
    ),
}
