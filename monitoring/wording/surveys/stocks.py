"""What a calculation left out, and what is doubtful in one year's survey."""

from monitoring.text import Text

LEFT_OUT = {
    "no_layers": Text("No layer is recorded. Add the layers.", "没有土层记录。请补充土层。"),
    "missing_value": Text(
        "Layer {top}–{bottom} cm has no {quantities:term}. Add the measured value.",
        "{top}–{bottom} cm 土层缺少{quantities:term}。请补填实测值。",
    ),
    "gap": Text(
        "No layer covers {top}–{bottom} cm. Add it, or correct the depths.",
        "{top}–{bottom} cm 没有土层记录。请补充该层或更正深度。",
    ),
    "overlap": Text(
        "Layers overlap at {top}–{bottom} cm. Correct the depths.",
        "土层在 {top}–{bottom} cm 处重叠。请更正深度。",
    ),
    "too_short": Text(
        "The profile ends at {bottom} cm, short of {depth} cm. Choose a smaller depth, or mark it as ending "
        "on bedrock if it does.",
        "剖面只到 {bottom} cm，不足 {depth} cm。请改用较浅的核算深度；如已到基岩，请予以标记。",
    ),
    "too_few_layers": Text(
        "The profile ends at {bottom} cm and has {count} layer(s); extending needs 3. "
        "Choose a smaller depth.",
        "剖面只到 {bottom} cm，且只有 {count} 层；推算至少需要 3 层。请改用较浅的核算深度。",
    ),
    "no_curve": Text(
        "None of the seven curves stays above 0 and within the profile's highest carbon from {bottom} to "
        "{depth} cm. Sample deeper, or choose a smaller depth.",
        "七种曲线在 {bottom}–{depth} cm 内都不能保持大于 0 且不超过剖面最高含量。"
        "请加深取样或改用较浅的深度。",
    ),
    "several_visits": Text(
        "The rows are from separate visits ({first} and {last}). Keep one visit a year for each point.",
        "各行来自不同的调查（{first} 和 {last}）。每个样点每年请只保留一次调查。",
    ),
    "repeated_replicate": Text(
        "Layer {top}–{bottom} cm has the same parallel sample twice. Remove the copy, or renumber it.",
        "{top}–{bottom} cm 土层的平行样号重复。请删除重复行或重新编号。",
    ),
    "no_year": Text("The profile has no year or date. Add one.", "剖面没有年份或日期。请补填。"),
    "unpaired": Text(
        "The point has no partner in the other year, so it is not in the paired comparison.",
        "该样点在另一年没有可配对的记录，未参加配对比较。",
    ),
    "no_shared_points": Text(
        "No point was sampled in both years. Check the point numbers, or compare without pairing.",
        "两年没有相同编号的样点。请核对样点编号，或改用不配对的比较。",
    ),
    "not_two_years": Text(
        "A rate needs complete profiles to {depth} cm in both years. Years that have them: {years}.",
        "计算速率需要起止两年都有深达 {depth} cm 的完整剖面。已有的年份：{years}。",
    ),
    "no_shared_years": Text(
        "Both sites need complete profiles to {depth} cm in the same two years. Treated site: {treated}. "
        "Reference site: {reference}.",
        "两块样地需要在相同的两个年份都有深达 {depth} cm 的完整剖面。修复样地已有：{treated}；"
        "对照样地已有：{reference}。",
    ),
    "no_shared_pools": Text(
        "No pool was measured alike in both {first} and {second}.",
        "{first} 年和 {second} 年没有按相同方式测定的碳库。",
    ),
    "nothing_measured": Text(
        "There is no approved profile or quadrat yet. Enter and approve some first.",
        "还没有已批准的土壤剖面或样方。请先录入并审核。",
    ),
    "unapproved": Text(
        "When this was computed, {count} more record(s) of the site(s) were not approved, and are not in it.",
        "计算时，所涉样地另有 {count} 条记录尚未批准，未计入。",
    ),
    "profile_excluded": Text(
        "A reviewer excluded profile {point} of {site} in {year}: {reason}",
        "样地 {site} {year} 年的剖面 {point} 已由审核员剔除：{reason}",
    ),
    "quadrat_excluded": Text(
        "A reviewer excluded quadrat {point} of {site} in {year}: {reason}",
        "样地 {site} {year} 年的样方 {point} 已由审核员剔除：{reason}",
    ),
    "unsurveyed": Text(
        "{count} site(s) of the round have no approved data, and are not in it.",
        "本轮有 {count} 块样地没有已批准的数据，未计入。",
    ),
    "profiles_left_out": Text(
        "{count} profile(s) were left out. Each is listed with its reason.",
        "有 {count} 个剖面未参加计算，原因已逐一列出。",
    ),
}

SURVEY = {
    "doubtful_values": Text(
        "These points have unusual values, parallel samples that differ widely, or ring gravel without a "
        "gravel volume, and are counted as entered: {points}. Check them against the original record.",
        "以下样点有超出常见范围的数值、相差较大的平行样，或环刀内有砾石而未填砾石体积比，已按原值计入："
        "{points}。请核对原始记录。",
    ),
    "outlying_points": Text(
        "Organic carbon is over 4 times, or under a quarter of, the site's median at: {points}. "
        "Check the unit (1% = 10 g/kg).",
        "以下样点的有机碳高于样地中位数的 4 倍或不足其 1/4：{points}。请核对单位（1% = 10 g/kg）。",
    ),
    "few_parallels": Text(
        "Fewer than 3 parallel samples of carbon or bulk density in some layers of: {points}.",
        "以下样点有土层的有机碳或容重平行样少于 3 个：{points}。",
    ),
    "gravel_assumed": Text(
        "Gravel was not measured and counts as 0 at: {points}. The stock of a stony soil is overstated.",
        "以下样点未测砾石，按 0 计：{points}。多砾石土壤的碳密度会偏高。",
    ),
    "bedrock": Text(
        "These profiles end on bedrock and count at their real depth: {points}.",
        "以下剖面到达基岩，按实际深度计算：{points}。",
    ),
    "from_matter": Text(
        "Organic carbon was derived from organic matter (÷ 1.724).", "有机碳由有机质换算（÷ 1.724）。"
    ),
    "extended": Text(
        "Estimate: the deeper part of {points} is extrapolated, not measured. The interval leaves out the "
        "error of extrapolation.",
        "估算值：样点 {points} 的深层为推算值而非实测值。置信区间不含推算误差。",
    ),
    "one_profile": Text("One profile gives no interval.", "只有一个剖面，无法给出置信区间。"),
    "soil_season": Text(
        "Soil was sampled in month {months}; the standard asks for June to September.",
        "土壤在 {months} 月取样，规程要求在 6～9 月。",
    ),
    "vegetation_season": Text(
        "Vegetation was surveyed in month {months}; the standard asks for July or August.",
        "植被在 {months} 月调查，规程要求在 7～8 月。",
    ),
    "small_plot": Text(
        "The site has {area} hm²; the standard asks for at least 100 m × 100 m.",
        "样地面积为 {area} hm²，规程要求不小于 100 m × 100 m。",
    ),
    "quadrat_count": Text(
        "There are {count} quadrat(s); the standard asks for 5 to 10.",
        "样方共 {count} 个，规程要求 5～10 个。",
    ),
    "quadrats_close": Text(
        "Quadrats {first} and {second} are {distance:.1f} m apart; the standard asks for at least 10 m.",
        "样方 {first} 与 {second} 相距 {distance:.1f} m，规程要求不小于 10 m。",
    ),
    "share_assumed": Text(
        "The carbon share is assumed to be {share} ({share:.1%}), not measured, for: {pools:term}.",
        "{pools:term}的含碳率采用假定值 {share}（{share:.1%}），并非实测。",
    ),
    "other_root_depth": Text(
        "The roots of {points} are left out: only the commonest sampling depth counts, and “not recorded” "
        "is taken as one depth. Check or add each quadrat's depth.",
        "样方 {points} 的根系未计入：只计入样方最多的那个取样深度，未填深度也算一种。请核对或补填各样方的深度。",
    ),
    "no_root_depth": Text(
        "The depth of root sampling is not recorded. Add it, so that years are compared alike.",
        "未记录根系取样深度。请补填，以保证各年可比。",
    ),
}
