"""QX/T 810 assessments and their change factors."""

from monitoring.text import Text

MESSAGES = {
    "no_types": Text(
        "There are no grassland types. Add each with its area and background carbon density.",
        "还没有草地类型。请逐类填写面积和本底有机碳密度。",
    ),
    "nothing_to_compare": Text(
        "Nothing tells the two years apart. Enter the activity areas, or degradation shares by year.",
        "两个年份还没有可比较的数据。请填写管理活动面积，或分年份填写退化比例。",
    ),
    "no_background": Text(
        "Give the background density, or organic carbon (or organic matter) together with bulk density.",
        "请填写本底有机碳密度，或同时填写有机碳（或有机质）含量和容重。",
    ),
    "no_gravel": Text(
        "No gravel share is given for {types}; 0 is assumed.", "{types}未填写砾石占比，按 0 计算。"
    ),
    "unknown_type": Text(
        "The table “{table}” names grassland types that are not among the unit's: {types}. Correct the "
        "names, or add the types.",
        "“{table}”中的草地类型不在评估单元的草地类型之内：{types}。请更正名称，或补充该类型。",
    ),
    "repeated_row": Text(
        "The table “{table}” has more than one row for {row}. Keep one.",
        "“{table}”中“{row}”有不止一行。请只保留一行。",
    ),
    "mixed_depths": Text(
        "Densities to different depths are mixed ({depths} cm; empty means 30). Use one depth throughout.",
        "混用了不同深度的碳密度（{depths} cm，留空即 30 cm）。请统一深度。",
    ),
    "unusual_depth": Text(
        "The densities are to {depth} cm, but change factors describe 0–30 cm. Deeper soil changes "
        "more slowly.",
        "碳密度的深度为 {depth} cm，而变化系数反映的是 0–30 cm。深层土壤的变化较慢。",
    ),
    "shares_sum": Text(
        "The degradation shares of {type} in {year} add up to {percent:.6g}%, not 100%. Include the "
        "undegraded land (未退化).",
        "{type} {year} 年的退化比例合计为 {percent:.6g}%，不是 100%。请把未退化部分也计入。",
    ),
    "shares_rescaled": Text(
        "The degradation shares of {type} in {year} add up to {percent:.6g}% and were scaled to 100%.",
        "{type} {year} 年的退化比例合计为 {percent:.6g}%，已按比例调整为 100%。",
    ),
    "shares_missing": Text(
        "{type} has degradation shares for other years but none for {year}. Add them, or leave the "
        "year empty to use one set for both.",
        "{type}有其他年份的退化比例，但缺少 {year} 年的。请补充，或将年份留空以用于两个年份。",
    ),
    "shares_unused": Text(
        "The degradation shares of {years} are not used: the assessment compares {start} with {end}. If they "
        "stand for one of those years, enter them under it.",
        "{years} 年的退化比例未被使用：本评估比较的是 {start} 年和 {end} 年。如果它们代表其中某一年，请改填该年份。",
    ),
    "no_degradation": Text(
        "No degradation shares are given for {types}; all of it counts as undegraded.",
        "{types}未填写退化比例，全部按未退化计算。",
    ),
    "no_activities": Text(
        "No activity areas are given, so all land counts as unmanaged.",
        "未填写管理活动面积，全部草地按未管理计算。",
    ),
    "beyond_parent": Text(
        "The parent unit's area is smaller than this unit's. Check both.",
        "上级行政单元的面积小于本单元的面积。请核对。",
    ),
    "repeated_activity": Text(
        "{activity} has more than one area for {year}. Keep one.",
        "“{activity}”在 {year} 年有不止一个面积。请只保留一个。",
    ),
    "activity_twice": Text(
        "These activities have areas both for the whole unit and by grassland type, which would count "
        "them twice: {activities}. Use one way.",
        "以下活动既有全单元的面积又有分草地类型的面积，会重复计算：{activities}。请只用一种方式。",
    ),
    "cannot_downscale": Text(
        "To derive the start year of {activity} from the parent unit, its row for {year} needs this "
        "unit's area and the parent's (above 0).",
        "要由上级行政单元推算“{activity}”的起始年面积，"
        "{year} 年一行须同时填写本单元面积和上级单元面积（大于 0）。",
    ),
    "no_area": Text(
        "{activity} has no area for {years}. Enter it (0 if there was none), give two other years to "
        "estimate it from, or give the parent unit's areas.",
        "“{activity}”缺少 {years} 年的面积。请填写（没有则填 0），或提供另外两个年份的面积用于插补，"
        "或提供上级行政单元的面积。",
    ),
    "reported_grassland_differs": Text(
        "The rows for {year} give different grassland areas in the statistics. A year has one.",
        "{year} 年各行的统计口径草地面积不一致。同一年只能有一个数值。",
    ),
    "reported_grassland_borrowed": Text(
        "The statistics' grassland area is missing for {years}; the nearest year's is used in eq. 6.",
        "{years} 年没有统计口径草地面积，公式（6）采用最近年份的数值。",
    ),
    "activities_overlap": Text(
        "In {year} the activities add up to {listed:,.0f} hm², more than the statistics' "
        "{grassland:,.0f} hm² of grassland. Eq. 6 scales them to fill the land.",
        "{year} 年各活动面积合计 {listed:,.0f} hm²，超过统计口径草地面积 {grassland:,.0f} hm²，"
        "已按公式（6）缩减到草地国土面积。",
    ),
    "extrapolated": Text(
        "The area of {activity} in {year} is extrapolated from {first}–{last}. A straight line may not "
        "hold that far.",
        "“{activity}”{year} 年的面积由 {first}—{last} 年外推得到，直线关系未必成立。",
    ),
    "negative_area": Text(
        "The line for {activity} gives {area:,.0f} hm² in {year}; 0 is used.",
        "“{activity}”的回归直线在 {year} 年为 {area:,.0f} hm²，已按 0 计算。",
    ),
    "beyond_grassland": Text(
        "In {year} the activities cover {managed:,.1f} hm², more than the {land:,.1f} hm² of "
        "grassland. Check the areas; if they overlap or use another survey, give the statistics' own "
        "grassland area so that eq. 6 can reconcile them.",
        "{year} 年管理活动面积合计 {managed:,.1f} hm²，超过草地面积 {land:,.1f} hm²。请核对面积；"
        "若活动有重叠或统计口径不同，请填写统计口径草地面积，以便按公式（6）校正。",
    ),
    "beyond_type": Text(
        "In {year} the activities on {type} cover {managed:,.1f} hm², more than its {land:,.1f} hm². "
        "Check the areas given by type.",
        "{year} 年{type}的管理活动面积合计 {managed:,.1f} hm²，超过该类草地面积 {land:,.1f} hm²。"
        "请核对分类型填写的面积。",
    ),
    "no_factor": Text(
        "There is no change factor for {group} on {type}. Add the factor, monitoring records to derive "
        "it from, or a measured density.",
        "缺少{type}“{group}”的变化系数。请填写系数，或添加可用于计算的监测记录，或填写实测碳密度。",
    ),
    "undegraded_factor": Text(
        "Undegraded land is the baseline: its factor is 1.", "未退化草地是基准，其系数只能为 1。"
    ),
    "factor_interval": Text(
        "Give both limits, one on each side of the factor {factor}, or neither.",
        "置信下限和上限须同时填写并分别位于系数 {factor} 的两侧，或同时留空。",
    ),
    "factor_period": Text(
        "The period is {period} years, and typed factors are applied in full. Published factors usually "
        "describe 20 years: check that these describe {period}.",
        "评估期为 {period} 年，所填系数按原值使用。文献中的系数通常对应 20 年，请确认它们对应 {period} 年。",
    ),
    "typed_factor_wins": Text(
        "{group} on {type} has a typed factor, so its monitoring records are not used.",
        "{type}“{group}”已填写变化系数，其监测记录未被使用。",
    ),
    "measured_one_year": Text(
        "The density of {activity} on {type} is measured in one year and calculated in the other. A "
        "difference between the two methods would read as a change of stock.",
        "{type}“{activity}”的碳密度一年为实测、另一年为推算，两种方法的差异会被计为储量变化。",
    ),
    "measured_unused": Text(
        "The measured density of {activity} on {type} ({year}) matches no area in the two years and is "
        "not used.",
        "{type}“{activity}”的实测碳密度（{year}）与两个年份的面积都不对应，未被使用。",
    ),
    "partial_uncertainty": Text(
        "The 95% interval is unknown, because these inputs have none: {inputs}.",
        "以下输入没有置信区间，碳汇的 95%置信区间未知：{inputs}。",
    ),
    "standard_undefined": Text(
        "The standard's uncertainty is undefined: eq. A.3 divides by the rate of change, which is 0 "
        "for {inputs}.",
        "按标准计算的不确定性无定义：公式（A.3）以年变化率为分母，而 {inputs} 的年变化率为 0。",
    ),
    "includes_zero": Text(
        "The 95% interval includes 0. The verdict follows the standard, but these data cannot tell a "
        "sink from a source.",
        "95%置信区间包含 0。结论按标准给出，但现有数据还不能区分碳汇与碳源。",
    ),
    "no_records": Text(
        "No record meets A.1 (3 years or more, 0–30 cm, carbon known at both ends). Add such records.",
        "没有符合 A.1 的记录（监测 3 年及以上、0–30 cm、起止年有机碳含量明确）。请补充记录。",
    ),
    "record_left_out": Text(
        "Record {number} ({name}) is left out: {reason}", "第 {number} 条记录（{name}）未被采用：{reason}"
    ),
    "record_too_short": Text(
        "it covers {years} year(s), and A.1 requires 3.", "监测持续 {years} 年，A.1 要求 3 年及以上。"
    ),
    "record_depth": Text(
        "it covers {top}–{bottom} cm, not 0–30 cm.", "土层为 {top}–{bottom} cm，不是 0–30 cm。"
    ),
    "record_no_carbon": Text(
        "its carbon is not known at both ends. Type both, or approve surveys to 30 cm in both years.",
        "起止年的有机碳含量不全。请填写两项，或先批准这两个年份达到 30 cm 的调查。",
    ),
    "record_undegraded": Text(
        "undegraded land is the baseline, with a factor of 1.", "未退化草地是基准，系数固定为 1。"
    ),
    "repeated_record": Text(
        "Site {site} has two records that overlap in time in the group {group}. They are not "
        "independent, so the interval is too narrow.",
        "样地 {site} 在“{group}”组中有时段重叠的记录。它们并不独立，置信区间会偏窄。",
    ),
    "depth_assumed": Text(
        "{count} record(s) state no depth and are taken as 0–30 cm.",
        "有 {count} 条记录未注明土层，按 0–30 cm 处理。",
    ),
    "factor_not_positive": Text(
        "{group} on {type} changes by {rate:.2f}% a year, which over {period} years gives a factor of "
        "{factor:.2f}: soil cannot lose all its carbon. Check the records, or use a shorter period.",
        "{type}“{group}”年变化率为 {rate:.2f}%，按 {period} 年计算的系数为 {factor:.2f}，"
        "而土壤不可能失去全部有机碳。请核对记录，或缩短评估期。",
    ),
    "few_records": Text(
        "{group} on {type} has only {n} record(s), so its interval is unknown. Three give one.",
        "{type}“{group}”只有 {n} 条记录，置信区间未知。至少需要 3 条。",
    ),
    "no_outlier_test": Text(
        "{group} on {type} has over 50 records that are not normal. No outlier test applies; the "
        "median resists outliers.",
        "{type}“{group}”的记录超过 50 条且不服从正态分布，没有适用的离群值检验；中位数本身不易受离群值影响。",
    ),
    "outlier_removed": Text(
        "{group} on {type}: record {number}, {rate:.4g}% a year, is an outlier at the 0.01 level and "
        "is removed.",
        "{type}“{group}”：第 {number} 条记录（{rate:.4g}%/a）在 0.01 水平上为离群值，已剔除。",
    ),
    "outlier_flagged": Text(
        "{group} on {type}: record {number}, {rate:.4g}% a year, stands out at the 0.05 level and is "
        "kept. Check it.",
        "{type}“{group}”：第 {number} 条记录（{rate:.4g}%/a）在 0.05 水平上可疑，予以保留，请核对。",
    ),
    "outlier_limit": Text(
        "{group} on {type}: record {number}, {rate:.4g}% a year, is an outlier at the 0.01 level, but "
        "is kept because no more may be removed. Check it.",
        "{type}“{group}”：第 {number} 条记录（{rate:.4g}%/a）在 0.01 水平上为离群值，但剔除个数已达上限，"
        "予以保留，请核对。",
    ),
    "unusual_factor": Text(
        "The factor of {group} on {type} is {factor:.2f}. A few years' trend carried over {period} "
        "years may overstate the change.",
        "{type}“{group}”的系数为 {factor:.2f}。把几年的趋势外推到 {period} 年可能夸大变化。",
    ),
}
