"""Steps and corrections on sets of records."""

from monitoring.text import Text

MESSAGES = {
    "about": Text("{record}: {why}", "{record}：{why}"),
    "more": Text("Another {count} are not shown.", "另有 {count} 项未列出。"),
    "not_submitted": Text("{record} is not waiting for review.", "{record} 不在待审核状态。"),
    "not_a_draft": Text("{record} has already been submitted or approved.", "{record} 已经提交或已经批准。"),
    "foundation_held": Text(
        "This record rests on {records}, which you held back.", "本记录依赖 {records}，而后者已被您暂缓。"
    ),
    "outlier": Text(
        "{layer}{name} is {value} {unit}, far from the median of {median} of the {count} records of this site "
        "and year.",
        "{layer}{name}为 {value} {unit}，与本样地同年 {count} 条记录的中位数 {median} 相差很大。",
    ),
    "too_many": Text(
        "One step takes up to {limit} records. Narrow the filters, then take it again.",
        "一次最多处理 {limit} 条记录。请缩小筛选范围后再操作。",
    ),
    "new_record": Text(
        "{record} is new, and a correction changes only stored records. Import or enter it first.",
        "{record} 是新记录，而更正单只能修改已有记录。请先导入或录入。",
    ),
    "no_change": Text(
        "No stored value would change, so there is nothing to correct.", "没有任何已存的值会改变，无需更正。"
    ),
    "changed_since": Text(
        "{record} has changed since the correction was proposed, so nothing was applied.",
        "{record} 在更正单提出后已有变动，整单未生效。",
    ),
    "clash": Text(
        "Two records would get the same code, or the same site, year and point. Propose other values.",
        "更正后会有两条记录的编号相同，或样地、年份和样点都相同。请改用其他值。",
    ),
    "proposer_only": Text(
        "Only the person who proposed this correction can do that.", "只有提出这份更正单的人可以这样操作。"
    ),
    "awaits_reviewer": Text(
        "A supervisor or manager will now find it in the review queue.",
        "更正单已进入“待审核”，等待审核员或项目管理员批准。",
    ),
    "own_correction": Text(
        "You proposed this correction. Another supervisor or manager must approve it.",
        "这份更正单由您提出，须由另一位审核员或项目管理员批准。",
    ),
    "decided": Text(
        "This correction has already been applied, returned or withdrawn.", "这份更正单已经生效、退回或撤回。"
    ),
}
