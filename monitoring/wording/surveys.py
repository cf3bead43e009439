"""Soil profiles, quadrats, rates and restoration outcomes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from monitoring.sheets.layouts.surveys import POOL_NAMES
from monitoring.text import Text
from monitoring.wording import explain

VERDICTS = {
    "gain": Text("Gain", "显著增加"),
    "loss": Text("Loss", "显著减少"),
    "not_detectable": Text("Not detectable", "未检出变化"),
    "unknown": Text("Cannot be judged", "无法判定"),
}
OUTCOMES = {
    "gain": Text("Soil carbon gained on the reference", "土壤碳较对照显著增加"),
    "loss": Text("Soil carbon fell behind the reference", "土壤碳较对照显著减少"),
    "not_detectable": Text("No effect is detectable", "未检出修复效应"),
    "unknown": Text("The effect cannot be judged yet", "尚无法判定修复效应"),
}
CONTRASTS = {
    "gain": Text("Higher than the baseline", "显著高于基准"),
    "loss": Text("Lower than the baseline", "显著低于基准"),
    "not_detectable": Text("No detectable difference", "未检出差异"),
    "unknown": VERDICTS["unknown"],
}
BASES = {True: Text("per year", "年均"), False: Text("over the deployment", "埋设期合计")}
REPLICATES = {"sites": Text("sites", "样地"), "columns": Text("columns", "监测柱")}
TERMS = {
    **POOL_NAMES,
    **VERDICTS,
    "carbon": Text("organic carbon", "有机碳"),
    "bulk_density": Text("bulk density", "容重"),
    "gravel": Text("gravel", "砾石体积比"),
}

_ENTRY = {
    "other_year": Text(
        "The date {date} is not in {year}. Correct the date or the year.",
        "日期 {date} 不在 {year} 年内。请更正日期或年份。",
    ),
    "no_ring_volume": Text(
        "A ring's mass needs the ring's volume. Enter it.", "填了环刀土干重，请同时填写环刀容积。"
    ),
    "ring_all_gravel": Text(
        "This much gravel leaves no fine earth in the ring. Check the masses and the volume.",
        "扣除砾石后环刀内没有细土。请核对干重、砾石重和容积。",
    ),
    "ring_impossible": Text(
        "The ring gives a bulk density of {density:.2f} g/cm³, above 2.65. Take off the ring's own mass, "
        "and check the volume.",
        "由环刀算得容重 {density:.2f} g/cm³，超过 2.65。请扣除环刀自重，并核对容积。",
    ),
    "ring_disagrees": Text(
        "The bulk density is {stated} g/cm³ but the ring gives {density:.2f}. Correct one, "
        "or leave it empty.",
        "所填容重为 {stated} g/cm³，而由环刀算得 {density:.2f}。请更正其一，或将容重留空。",
    ),
    "carbon_over_matter": Text(
        "Organic carbon ({carbon}) exceeds organic matter ({matter}). Check whether they are exchanged.",
        "有机碳（{carbon}）高于有机质（{matter}）。请检查是否填反。",
    ),
    "no_column": Text(
        "No column gives {quantity:term}. Add one headed {headers}.",
        "没有{quantity:term}列。请增加一列，表头可用：{headers}。",
    ),
    "no_year_column": Text(
        "No row has a year. Add a column headed year or date.",
        "各行都没有年份。请增加“调查年份”或“调查日期”列。",
    ),
    "no_year_given": Text(
        "The row has no year. Fill in a year or date column, or state one year for the file in the preview.",
        "该行没有年份。请填写“调查年份”或“调查日期”列，或在预览页为整个文件指定年份。",
    ),
    "year_absent": Text(
        "No profile is from {year}. The years in the file are {years}.",
        "没有 {year} 年的剖面。文件中的年份为：{years}。",
    ),
    "year_order": Text(
        "The second year ({second}) must be later than the first ({first}).",
        "结束年（{second}）必须晚于起始年（{first}）。",
    ),
    "layer_bottoms": Text(
        "Enter up to 20 rising depths, separated by commas, such as 10, 20, 30, 50.",
        "请填写由浅到深的各层下限（最多 20 层），用逗号分隔，如 10, 20, 30, 50。",
    ),
    "layers_too_shallow": Text(
        "The layers end at {bottom} cm, short of the depth of {depth} cm. Add a layer, or lessen the depth.",
        "土层只到 {bottom} cm，不足核算深度 {depth} cm。请增加土层或减小核算深度。",
    ),
    "code_taken": Text(
        "Another sample has the code {code}. Choose another, or leave it empty.",
        "样品编号 {code} 已被其他样品使用。请改用其他编号或留空。",
    ),
    "parallels_differ": Text(
        "The parallel samples of {top}–{bottom} cm differ widely in {quantity:term}: "
        "{low:.3g} to {high:.3g}. "
        "Check them against the original record.",
        "{top}–{bottom} cm 各平行样的{quantity:term}相差较大（{low:.3g}～{high:.3g}），请核对原始记录。",
    ),
    "ring_gravel_uncounted": Text(
        "The rings of {top}–{bottom} cm held gravel, but the layer's gravel by volume is empty or 0, which "
        "overstates its carbon. Enter it.",
        "{top}–{bottom} cm 的环刀内有砾石，但该层砾石体积比未填或为 0，碳密度会偏高。请补填。",
    ),
    "no_pool": Text(
        "No dry mass is entered yet. Enter that of shoots, roots or litter.",
        "尚未填写干重。请至少填写地上生物量、地下生物量或枯落物中的一项。",
    ),
    "own_reference": Text(
        "A site cannot be its own reference. Choose another site.", "样地不能以自身为对照。请另选对照样地。"
    ),
    "repeated_quadrat": Text(
        "Quadrat {point} of {site} appears twice in {year}. Keep one, or number them differently.",
        "样地 {site} 的样方 {point} 在 {year} 年出现两次。请只保留一条，或改用不同编号。",
    ),
}

_LEFT_OUT = {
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
        "When this was computed, {count} more record(s) of these years were not approved, and are not in it.",
        "计算时，这些年份另有 {count} 条记录尚未批准，未计入。",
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

_SURVEY = {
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
        "The carbon share is assumed to be {share}, not measured, for: {pools:term}.",
        "{pools:term}的含碳率采用假定值 {share}，并非实测。",
    ),
    "other_root_depth": Text(
        "The roots of {points} were sampled to another depth than the rest and are left out.",
        "样方 {points} 的根系取样深度与其余样方不同，未计入。",
    ),
    "no_root_depth": Text(
        "The depth of root sampling is not recorded. Add it, so that years are compared alike.",
        "未记录根系取样深度。请补填，以保证各年可比。",
    ),
}

_CHANGE = {
    "soil_interval": Text(
        "The soil surveys are {years} year(s) apart; the standard asks for 3 to 5.",
        "两次土壤调查相隔 {years} 年，规程要求 3～5 年。",
    ),
    "density_artefact": Text(
        "The fixed-depth result (“{verdict:term}”) comes from compaction or loosening, not from carbon: soil "
        "mass above the depth changed by {percent:+.1f}%. Use the rate at equal soil mass.",
        "固定深度法的“{verdict:term}”来自土壤压实或变松，而非碳的增减：核算深度内土壤质量变化了 "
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
        "核算深度内土壤质量变化了 {percent:+.1f}%，仅此一项就会改变固定深度法的速率。",
    ),
    "mass_extrapolated": Text(
        "Less soil was sampled at {points} than the reference mass; the last layer's concentration makes up "
        "the rest, which tends to overstate it. Sample one layer deeper.",
        "样点 {points} 的取样土壤质量少于参考质量，不足部分按最深一层的含量外推，往往偏高。"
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

_OUTCOME = {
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
        "Where each use has one site, the verdict compares those two sites, not the uses as such.",
        "每种利用方式只有一块样地时，结论只是这两块样地之间的比较，不能代表利用方式本身。",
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

_YEARLY = {*_SURVEY, "mass_extrapolated"}
MESSAGES = {**_ENTRY, **_LEFT_OUT, **_SURVEY, **_CHANGE, **_OUTCOME}


def placed(notes: Iterable[tuple[Mapping[str, Any], Sequence[object]]], language: str) -> list[str]:
    """Stored notes behind their places: the given site or point, then the year of the survey concerned.

    A sentence that holds in several places is said once.
    """
    places: dict[str, dict[str, None]] = {}
    for found, place in notes:
        year = found["values"].get("year") if found["code"].removeprefix("surveys.") in _YEARLY else None
        where = " · ".join(str(part) for part in (*place, year) if part is not None)
        places.setdefault(explain(found, language), {}).update({where: None} if where else {})
    comma, colon = Text(", ", "、").pick(language), Text(": ", "：").pick(language)
    return [comma.join(where) + colon + said if where else said for said, where in places.items()]
