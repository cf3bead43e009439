"""Review, jobs and accounts."""

from monitoring.text import Text

MESSAGES = {
    "changed_meanwhile": Text(
        "Someone changed {record} after you opened it. Look at it again, then repeat this step.",
        "您打开页面后，{record} 已被他人改动。请重新查看后再操作。",
    ),
    "locked_submitted": Text(
        "{record} is waiting for review and cannot be changed. Withdraw it first.",
        "{record} 正在等待审核，不能修改。请先撤回。",
    ),
    "locked_approved": Text(
        "{record} is approved and locked. Ask a supervisor to reopen it for correction.",
        "{record} 已批准并锁定。如需更正，请审核员在记录页点“更正已批准的数据”。",
    ),
    "used": Text(
        "{record} has been used in a result, so it cannot be deleted. Correct it instead.",
        "{record} 已用于计算结果，不能删除。如有错误请更正。",
    ),
    "referred_to": Text(
        "Other records refer to {record}. Delete or move those first.",
        "还有其他记录引用 {record}。请先删除或修改那些记录。",
    ),
    "not_your_role": Text("Your role cannot take this step.", "您的角色不能进行这项操作。"),
    "reason_needed": Text(
        "Give a reason; it is kept in the record's history.", "请填写原因，原因会记入历史。"
    ),
    "not_ready": Text("{record} is not ready for review.", "{record} 还不具备审核条件。"),
    "foundation_open": Text(
        "This record rests on {records}, which must be completed and submitted first.",
        "本记录依赖 {records}，请先将其修改完毕并提交。",
    ),
    "own_entry": Text(
        "You entered or edited {records}. Another supervisor or manager must approve that.",
        "{records} 由您录入或修改，须由另一位审核员或项目管理员批准。",
    ),
    "not_approved": Text(
        "Results use approved data only. Approve {records}, then try again.",
        "结果只使用已批准的数据。请先批准 {records}，然后重试。",
    ),
    "kept_changing": Text(
        "The data kept changing during the calculation. Try again when the corrections are approved.",
        "计算期间数据不断变动。请等更正批准后重试。",
    ),
    "future_date": Text(
        "{date} has not come yet. Check the year and month.", "{date} 还没有到。请核对年份和月份。"
    ),
    "not_a_photo": Text(
        "{name} cannot be attached. Choose a JPEG, PNG or WebP photograph of up to {limit} MB.",
        "{name} 无法上传。请选择不超过 {limit} MB 的 JPEG、PNG 或 WebP 照片。",
    ),
    "no_space": Text(
        "The server's disk is full, so nothing was saved. Ask the administrator to free space, then try again.",
        "服务器磁盘已满，本次未保存任何内容。请联系系统管理员清理空间后重试。",
    ),
    "no_memory": Text(
        "The server ran out of memory. Try a smaller selection, or tell the administrator.",
        "服务器内存不足。请缩小范围后重试，或联系系统管理员。",
    ),
    "crashed": Text(
        "The program met an error; your data is unchanged. Try again. If it recurs, give the administrator "
        "job number {job}.",
        "程序出错，您的数据没有改变。请重试；若仍失败，请把任务编号 {job} 告诉系统管理员。",
    ),
    "interrupted": Text(
        "The job was interrupted three times. Check that the server has enough memory, then try again.",
        "任务连续三次被中断。请确认服务器内存充足后重试。",
    ),
    "already_member": Text(
        "{username} is already in this programme's list.", "{username} 已在本项目的成员列表中。"
    ),
    "username_taken": Text(
        "The username {username} is taken. Choose another; only the administrator can add an existing account.",
        "用户名 {username} 已被使用，请换一个。已有账号只能由系统管理员加入。",
    ),
    "demo_account": Text(
        "{username} is an account of the demo, and cannot join another programme. Choose another username.",
        "{username} 是演示账号，不能加入其他项目。请换一个用户名。",
    ),
    "cannot_reset": Text(
        "The account {username} is not this programme's alone. Ask the administrator to reset its password.",
        "账号 {username} 不只属于本项目，请联系系统管理员重置密码。",
    ),
    "last_manager": Text(
        "A programme needs a manager. Make another member manager first.",
        "项目至少要有一位项目管理员。请先指定另一位。",
    ),
}
