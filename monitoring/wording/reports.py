"""Issuing reports."""

from monitoring.text import Text

MESSAGES = {
    "stale": Text(
        "This result is out of date. Issue the report from the new result.",
        "本结果已过期。请用新的结果签发报告。",
    ),
    "replaced": Text(
        "Only the latest result can be issued. Open that, or compute this one again. For a report on earlier "
        "years, calculate with those years chosen.",
        "只有最新的结果可以签发。请打开最新结果，或重新计算。如需较早年份的报告，请指定年份后计算。",
    ),
    "older_software": Text(
        "This result was computed by Grassland {software}; this is {running}. Compute it again, then issue it.",
        "本结果由 Grassland {software} 计算，当前版本为 {running}。请重新计算后再签发。",
    ),
    "no_figure": Text(
        "This result has no figure, so there is nothing to issue. Its page says which data are lacking.",
        "本结果没有得出任何数值，不能签发。缺少哪些数据，见结果页面的说明。",
    ),
    "already_issued": Text(
        "Report {number} already answers this question. Open the result again to supersede it.",
        "同一内容已签发了报告 {number}。如需取代它，请重新打开结果页面签发新版本。",
    ),
    "not_replaceable": Text(
        "Report {number} has been superseded already. Open the result again and choose its latest version.",
        "报告 {number} 已被取代。请重新打开结果页面，选择其最新版本。",
    ),
    "reason_needed": Text(
        "Say why the earlier report is superseded. The reason is printed in the new one.",
        "请说明取代原报告的原因，该原因将印在新报告上。",
    ),
    "does_not_verify": Text(
        "The report was not issued, because its package does not verify. Give the administrator these details.",
        "核查包未能通过核查，因此没有签发。请将以下信息告知系统管理员。",
    ),
    "busy": Text(
        "Other reports kept taking the next number. Try again.", "报告编号接连被其他报告占用。请重试。"
    ),
    "upload_gone": Text(
        "Uploaded packages are kept for a week, and this one is gone. Upload it again.",
        "上传的核查包只保留一周，此包已被清理。请重新上传。",
    ),
    "frozen": Text(
        "Report {number} has been issued, so it cannot be changed or deleted. Supersede it instead.",
        "报告 {number} 已签发，不能修改或删除。请签发新版本取代它。",
    ),
}
