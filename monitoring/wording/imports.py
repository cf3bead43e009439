"""Rows that read well but cannot be stored."""

from monitoring.text import Text

MESSAGES = {
    "unknown": Text(
        "The programme has nothing with this code. Correct it, or enter that record first.",
        "本项目中没有此编号。请更正编号，或先录入相应记录。",
    ),
    "no_gravel": Text(
        "No gravel column was read, so new profiles are marked “Gravel not measured” and count as having none."
        " If the file has one, choose it below.",
        "未读到砾石含量列，新增的剖面将标为“未测砾石”，按无砾石计算。如文件中有此列，请在下方指定。",
    ),
    "like_stored": Text("The programme already has “{other}”.", "本项目已有“{other}”。"),
    "like_row": Text("Row {row} writes “{other}”.", "第 {row} 行写作“{other}”。"),
    "term_respelt": Text(
        "Stored as the list spells it, “{term}”. Rows: {count}.",
        "按列表中的写法存为“{term}”，共 {count} 行。",
    ),
    "term_near": Text(
        "Not in the list, and stored as written. Rows: {count}. Near it: {near}.",
        "不在列表中，按原样保存，共 {count} 行。相近的术语：{near}。",
    ),
    "term_unlisted": Text(
        "Not in the list, and stored as written. Rows: {count}.", "不在列表中，按原样保存，共 {count} 行。"
    ),
    "ambiguous": Text(
        "{count} stored records match this row. Add the columns that tell them apart, as in an export.",
        "有 {count} 条已存记录与此行相符。请参照导出的文件，补上能区分它们的列。",
    ),
    "needed": Text("A new record needs “{name}”. Fill it in.", "新增记录必须有“{name}”。请补填。"),
    "disagrees": Text(
        "Row {row} belongs to the same record and gives {other}. Make them agree.",
        "第 {row} 行属于同一条记录，但值为 {other}。请改为一致。",
    ),
    "change_approved": Text(
        "{record} is approved and holds {stored}. Keep that value, or ask a supervisor to reopen it.",
        "{record} 已批准，现有值为 {stored}。请保持原值，或请审核员重新打开后再导入。",
    ),
    "change_submitted": Text(
        "{record} is under review and holds {stored}. Keep that value, or withdraw the record first.",
        "{record} 正在审核，现有值为 {stored}。请保持原值，或先撤回该记录。",
    ),
    "add_to_approved": Text(
        "{record} is approved, so nothing can be added. Delete the row, or ask a supervisor to reopen it.",
        "{record} 已批准，不能再添加内容。请删除此行，或请审核员重新打开后再导入。",
    ),
    "add_to_submitted": Text(
        "{record} is under review, so nothing can be added. Delete the row, or withdraw the record first.",
        "{record} 正在审核，不能再添加内容。请删除此行，或先撤回该记录。",
    ),
    "other_retrieval": Text(
        "Deployment {code} has this site and installation date, and was retrieved on {retrieved}. Add a "
        "“Deployment” column: that code corrects it, and a new code adds another set of columns.",
        "布设 {code} 的样地和安放日期与此相同，但取样日期为 {retrieved}。"
        "请添加“布设编号”列：填该编号表示更正，填新编号表示另一组监测柱。",
    ),
    "exclusion": Text(
        "A file cannot exclude a column. Clear this cell; a supervisor excludes it on the deployment's page.",
        "不能通过导入剔除监测柱。请清空此单元格，导入后由审核员在布设页面剔除。",
    ),
    "overlap": Text(
        "These depths overlap the column's sample of {top}–{bottom} cm. Correct them, or change where the "
        "column is cut under “Retrieve columns”.",
        "此深度与该监测柱 {top}～{bottom} cm 的样品重叠。请更正深度，或在“回收监测柱”中修改分层。",
    ),
    "not_your_role": Text(
        "Your role may not add or change this. Ask a manager to import the file.",
        "您的角色不能新增或修改此内容。请项目管理员导入此文件。",
    ),
    "target_gone": Text(
        "The record chosen for this file has been deleted. Upload the file again.",
        "为此文件选择的记录已被删除。请重新上传。",
    ),
    "unanswered": Text("Answer the question on the preview first.", "请先回答预览页上的问题。"),
    "recurring_points": Text(
        "{count} point numbers recur in different years ({examples}), and the file does not say whether they are "
        "permanent points. Was the same spot sampled each time? The answer can change the verdict.",
        "有 {count} 个样点编号在不同年份重复出现（{examples}），但文件未说明是否为固定样点。"
        "各次调查是否在同一位置取样？此项会影响变化是否显著的结论。",
    ),
    "points_permanent": Text("Permanent points: compare them in pairs", "是固定样点，按配对法比较"),
    "points_independent": Text(
        "Only the numbers recur: treat them as independent", "只是编号相同，按独立样本比较"
    ),
    "no_activity": Text(
        "The treated site has no restoration activity. Give it in this file, or on the site.",
        "该修复样地未填写修复措施。请在此文件中填写，或先在样地中填写。",
    ),
    "no_history": Text(
        "The history of {record} does not reach back before the import, so nothing was undone.",
        "{record} 没有导入之前的历史记录，因此未撤销任何内容。",
    ),
    "overtaken": Text(
        "The stored data changed after the preview, so nothing was imported. Check the new preview.",
        "预览之后已存数据发生了变化，因此未导入任何内容。请核对新的预览。",
    ),
}
