"""What is doubtful in a rate between two years, or in an effect between sites."""

from monitoring.text import Text

CHANGE = {
    "provisional_year": Text(
        "Provisional: the survey of {survey} is not complete, so these figures will still change.",
        "暂定结果：{survey} 年的调查尚未完成，数值还会变化。",
    ),
    "held_year": Text(
        "The survey of {survey} is not complete, so it is not in this comparison. It comes in when its "
        "records are all approved, or its round is closed.",
        "{survey} 年的调查尚未完成，未纳入本次比较。其记录全部批准或该轮次结束后即纳入。",
    ),
    "rate_if_paired": Text(
        "{count} point numbers recur in both years but are not marked as permanent, so the years were "
        "compared as independent samples. If they are the same points, pairing gives {rate:+.2f} t C/hm²/a "
        "(95% confidence interval {low:+.2f} to {high:+.2f}): “{verdict:term}”. Mark them as permanent if so.",
        "有 {count} 个样点编号两年相同，但未标为固定样点，因此按独立样本比较。若确为同一批样点，配对比较的速率为 "
        "{rate:+.2f} t C/hm²/a（95%置信区间 {low:+.2f}～{high:+.2f}），结论为“{verdict:term}”。如属实，请标为固定样点。",
    ),
    "effect_if_paired": Text(
        "Point numbers recur in both years but are not marked as permanent. If they are the same points, "
        "pairing gives an effect of {rate:+.2f} t C/hm²/a (95% confidence interval {low:+.2f} to {high:+.2f}): "
        "“{verdict:term}”. Mark them as permanent if so.",
        "两年的样点编号相同，但未标为固定样点。若确为同一批样点，配对比较的效应为 {rate:+.2f} t C/hm²/a"
        "（95%置信区间 {low:+.2f}～{high:+.2f}），结论为“{verdict:term}”。如属实，请标为固定样点。",
    ),
    "soil_interval": Text(
        "Two successive soil surveys of the period are {years} year(s) apart; the standard asks for 3 to 5.",
        "期间有相邻两次土壤调查相隔 {years} 年，规程要求 3～5 年。",
    ),
    "density_artefact": Text(
        "The fixed-depth result (“{verdict:term}”) comes from compaction or loosening, not from carbon: soil "
        "mass above the depth changed by {percent:+.1f}%. Use the rate at equal soil mass.",
        "固定深度法的“{verdict:term}”来自土壤压实或变松，而非碳的增减：核算深度内细土质量变化了 "
        "{percent:+.1f}%。"
        "请采用等质量法速率。",
    ),
    "implausible_change": Text(
        "Carbon at equal soil mass went from {first:.1f} to {second:.1f} t C/hm², which soil rarely does. "
        "Check both years' unit (1% = 10 g/kg), and that organic matter was not entered as carbon.",
        "等质量碳密度由 {first:.1f} 变为 {second:.1f} t C/hm²，如此大的变化很少见。"
        "请核对两年的单位（1% = 10 g/kg），以及是否把有机质填成了有机碳。",
    ),
    "bedrock_changed": Text(
        "Because of bedrock, the pits average {first:.1f} cm of soil in the first year and {second:.1f} cm "
        "in the second. That difference passes for a change in carbon, above all at fixed depth.",
        "因遇到基岩，前后两年剖面的平均土层厚度分别为 {first:.1f} cm 和 {second:.1f} cm。"
        "这一差异会被误当作碳的变化，固定深度法尤甚。",
    ),
    "mass_changed": Text(
        "Soil mass above the depth changed by {percent:+.1f}%, which by itself moves the fixed-depth rate.",
        "核算深度内细土质量变化了 {percent:+.1f}%，仅此一项就会改变固定深度法的速率。",
    ),
    "mass_extrapolated": Text(
        "Less soil was sampled at {points} than the reference mass; the last layer's concentration makes up "
        "the rest, which tends to overstate it. Sample one layer deeper.",
        "样点 {points} 的细土质量少于参考细土质量，不足部分按最深一层的含量外推，往往偏高。"
        "建议向下多取一层。",
    ),
    "single_layer": Text(
        "Profiles of one layer make the equal-mass rate rough. Sample in thinner layers.",
        "剖面只有一层，等质量法速率较粗略。建议分层取样。",
    ),
    "no_interval": Text(
        "With one point in a year there is no interval and no verdict. Sample more points.",
        "某一年只有一个样点，无法给出置信区间和结论。请增加样点。",
    ),
    "no_scatter": Text(
        "The points agree exactly, so the error is unknown. Check whether values were copied.",
        "各样点的变化完全相同，无法估计误差。请检查数据是否为复制所得。",
    ),
    "method_changed": Text(
        "The laboratory method changed from {first} to {second}. A difference between methods would pass for "
        "a change in carbon; re-analyse stored samples.",
        "有机碳测定方法由{first}改为{second}。方法间的差异会被误当作碳的变化，请复测留存样品。",
    ),
    "basis_changed": Text(
        "One year reports organic carbon and the other organic matter. An error in the factor 1.724 would "
        "pass for a change in carbon.",
        "一年测的是有机碳，另一年是有机质。换算系数 1.724 的误差会被误当作碳的变化。",
    ),
    "gravel_changed": Text(
        "Gravel was measured in one year and counts as 0 in the other, which by itself changes the stock. "
        "Enter it for both.",
        "一年实测了砾石，另一年按 0 计，仅此一项就会改变碳密度。请补齐两年的砾石数据。",
    ),
    "layers_changed": Text(
        "The two years were cut into different layers, which can shift the rate.",
        "两年的土层划分不同，可能影响速率。",
    ),
    "pool_in_one_year": Text(
        "{pool:term}: measured only in {year}, so not in the rate.",
        "{pool:term}只在 {year} 年测定，未计入速率。",
    ),
    "root_depths": Text(
        "Roots were sampled to {first} cm and then to {second} cm, so they are not in the rate.",
        "根系先后取样至 {first} cm 和 {second} cm，深度不同，未计入速率。",
    ),
    "unpaired_quadrats": Text(
        "{pool:term}: quadrats {points} have no partner in the other year and are left out.",
        "{pool:term}：样方 {points} 在另一年没有可配对的记录，未计入。",
    ),
    "share_changed": Text(
        "{pool:term}: the carbon share is measured in one year and assumed in the other, "
        "which moves the rate.",
        "{pool:term}的含碳率一年为实测值、另一年为假定值，会影响速率。",
    ),
    "soil_not_compared": Text(
        "The rate is of vegetation alone: soil to {depth} cm was not measured in both years.",
        "此速率仅含植被：起止两年没有都测定深达 {depth} cm 的土壤。",
    ),
}

OUTCOME = {
    "effect_artefact": Text(
        "At fixed depth the result would read “{verdict:term}”, but that comes from compaction or loosening "
        "of the soil and goes at equal soil mass.",
        "按固定深度法会得出“{verdict:term}”，但这来自土壤压实或变松，按等质量法即不成立。",
    ),
    "verdicts_differ": Text(
        "At fixed depth the result would read “{verdict:term}”. The verdict rests on equal soil mass.",
        "按固定深度法的结论为“{verdict:term}”。本结论以等质量法为准。",
    ),
    "slower_loss": Text(
        "The treated site itself lost carbon, only more slowly than its reference.",
        "修复样地自身的碳仍在减少，只是慢于对照样地。",
    ),
    "effect_extrapolated": Text(
        "A site's soil loosened and was not sampled below the depth, so the effect is partly extrapolated.",
        "有样地的土壤变松，而核算深度以下未取样，效应中有一部分来自外推。",
    ),
    "confounded": Text(
        "The two years may not have been sampled, measured or recorded alike, and the effect may come from "
        "that. See the sites' notes in the report.",
        "两年的取样、测定或记录方式可能不一致，效应可能由此造成。请查看报告中各样地的提醒。",
    ),
    "doubtful_effect": Text(
        "Some profiles have doubtful values. See the sites' notes in the report.",
        "部分剖面的数值可疑。请查看报告中各样地的提醒。",
    ),
    "shared_reference": Text(
        "Sites that share a reference count once: {sites} sites give {replicates} independent replicate(s).",
        "共用对照的样地合计为一个重复：{sites} 块样地构成 {replicates} 个独立重复。",
    ),
    "one_replicate": Text(
        "One replicate describes its own sites, not the activity. Add treated sites with other references.",
        "只有一个独立重复，只能说明这些样地，不能代表该措施。请增加配有其他对照的修复样地。",
    ),
    "two_sites_only": Text(
        "Where a use and the baseline have one site each, the verdict compares the sites, not the uses as such.",
        "某种利用方式与基准各只有一块样地时，结论只是样地之间的比较，不能代表利用方式本身。",
    ),
    "unreplicated_use": Text(
        "To compare uses, each needs at least two sites.", "比较不同利用方式时，每种至少需要两块样地。"
    ),
    "seasons_differ": Text(
        "The columns were in the ground at different times, "
        "so weather and season are part of the differences.",
        "各次布设的埋设时段不同，差异中含有天气和季节的影响。",
    ),
    "no_use": Text(
        "Left out for want of a grazing intensity: {deployments}.",
        "以下布设缺少刈牧强度，未参加比较：{deployments}。",
    ),
    "periods_differ": Text(
        "The sites cover different years; their yearly effects are averaged.",
        "各样地的比较年份不同，此处取其年均效应的平均。",
    ),
}
