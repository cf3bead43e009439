"""A project's account and the plan of its next round."""

from monitoring.text import Text

ESTIMATE = Text(
    "This is an estimate after the method of Verra's VM0042 v2.2. It is not carbon credits, and no claim of "
    "conformity with that method.",
    "本结果是参照 Verra VM0042 v2.2 方法学得到的估算值，不是碳信用，也不表示项目符合该方法学。",
)
STATUSES = {
    "met": Text("Met", "满足"),
    "not_met": Text("Not met", "不满足"),
    "unknown": Text("Unknown", "无法判断"),
}
CONDITIONS = {
    "equal_mass": Text(
        "Soil is compared at equal mass, to at least 30 cm", "按等质量法比较，深度不小于 30 cm"
    ),
    "complete": Text("Both surveys are complete", "两次调查的数据完整"),
    "interval": Text("The soil is measured again within 5 years", "复测间隔不超过 5 年"),
    "random": Text("Samples were placed at random", "随机布点"),
    "controls": Text("Each stratum has at least 3 control sites", "每个碳层至少有 3 块对照样地"),
    "alike": Text("Controls are like the treated land", "对照样地与修复样地条件相近"),
    "laboratory": Text("Carbon was measured by dry combustion throughout", "有机碳始终用干烧法测定"),
    "activities": Text("Every year's activities are recorded, with evidence", "各年度活动均有记录和证明材料"),
    "leakage": Text("Leakage is stated, with evidence", "泄漏量已填报并有证明材料"),
    "risk": Text("The risk rating is at least 12%, and has a source", "风险比例不低于 12% 且有依据"),
    "eligibility": Text("The project is eligible and additional", "项目具备适用性和额外性"),
}
TERMS = {
    "sheep": Text("sheep", "绵羊"),
    "goats": Text("goats", "山羊"),
    "cattle": Text("cattle", "肉牛"),
    "dairy_cattle": Text("dairy cattle", "奶牛"),
    "horses": Text("horses", "马"),
    "yak": Text("yak", "牦牛"),
    "camels": Text("camels", "骆驼"),
    "synthetic_n_t": Text("synthetic fertiliser", "化肥"),
    "organic_n_t": Text("organic fertiliser", "有机肥"),
    "diesel_l": Text("diesel", "柴油"),
    "petrol_l": Text("petrol", "汽油"),
    "fire_kg": Text("fire", "火烧"),
    "enteric": Text("enteric CH₄", "肠道发酵 CH₄"),
    "weight": Text("live weight", "体重"),
    "nitrogen": Text("N excreted", "排氮量"),
    "solids": Text("volatile solids", "挥发性固体"),
    "ef1": Text("EF1", "EF1"),
    "ef3": Text("EF3", "EF3"),
    "ef4": Text("EF4", "EF4"),
    "leached": Text("share of N leached", "氮淋溶比例"),
    "fire_ch4": Text("CH₄ of fire", "火烧 CH₄"),
    "fire_n2o": Text("N₂O of fire", "火烧 N₂O"),
    "fuel": Text("fuel", "燃油"),
}
_ENTRY = {
    "days_needed": Text(
        "Enter the days that these animals spent on the land: 365 for the whole year.",
        "请填写这些牲畜在项目区放牧的天数，全年放牧填 365。",
    ),
    "burnt_needed": Text("Enter the share of the dry matter that burnt.", "请填写可燃物的燃烧比例。"),
    "not_for_item": Text(
        "This does not apply to {item:term}. Leave it empty.", "{item:term}不需要这一项，请留空。"
    ),
    "factor_needs_item": Text("Choose the item that this factor is for.", "请选择该参数适用的排放源。"),
    "factor_unused": Text(
        "This factor is not used for {item:term}. Choose one of: {factors:term}.",
        "{item:term}不使用该参数。可选：{factors:term}。",
    ),
    "value_or_range": Text(
        "Enter a value, or both ends of a range with the lower first. A value must lie within its range.",
        "请填写取值，或同时填写范围的下限和上限。取值须在范围之内。",
    ),
    "factor_too_high": Text(
        "This factor cannot be over {limit}. Check its unit.", "该参数不可能大于 {limit}，请核对单位。"
    ),
    "leakage_source_needed": Text("Say how the leakage was found.", "请说明泄漏量的依据。"),
    "area_differs": Text(
        "The area is {area:,.1f} hm², but the boundary encloses {boundary:,.1f} hm². The account uses the "
        "area, and points are drawn in the boundary. Check both.",
        "填报面积为 {area:,.1f} hm²，而边界内面积为 {boundary:,.1f} hm²。核算采用填报面积，抽样采用边界，请核对。",
    ),
    "boundaries_overlap": Text(
        "The boundaries of {first} and {second} share {area:,.1f} hm², which may be counted twice. Correct them.",
        "碳层 {first} 与 {second} 的边界重叠 {area:,.1f} hm²，这部分面积可能被重复计算，请更正。",
    ),
    "no_treated_site": Text("Add the stratum's treated sites.", "请添加该碳层的修复样地。"),
    "newer_data": Text(
        "The approved data of these years have changed since the result was calculated. Open the result and "
        "calculate it again.",
        "结果算出后，这些年份的已批准数据有了变化。请打开结果重新计算。",
    ),
}
_REFUSALS = {
    "no_strata": Text("There is no stratum. Add or choose at least one.", "没有碳层。请至少添加或选择一个。"),
    "stratum_twice": Text(
        "Strata are listed twice: {strata}. Keep one row each.", "碳层重复：{strata}。每个只保留一行。"
    ),
    "unknown_stratum": Text(
        "Rows name the strata {unknown}, which have no area. The strata are: {strata}. Correct the names.",
        "数据中的碳层 {unknown} 没有面积。现有碳层为：{strata}。请更正名称。",
    ),
    "site_twice": Text(
        "These sites would count twice: {sites}. A treated site belongs to one stratum, and cannot be a control.",
        "样地 {sites} 会被重复计算。一块修复样地只能属于一个碳层，且不能兼作对照。",
    ),
    "few_project": Text(
        "Stratum {stratum} has {count} treated sites or points measured in both years. At least 2 are needed "
        "to tell how sure a change is. Add sites, join it with a similar stratum, or leave it out.",
        "碳层 {stratum} 两次都有实测的修复样地（或样点）为 {count} 个，至少需要 2 个才能估计不确定性。"
        "请增加样地、与相近的碳层合并，或不纳入本次核算。",
    ),
    "few_baseline": Text(
        "Stratum {stratum} has {count} control sites measured in both years, and at least 2 are needed. "
        "Add controls, which strata may share, or choose a baseline of no change.",
        "碳层 {stratum} 两次都有实测的对照样地为 {count} 块，至少需要 2 块。请增加对照（各碳层可共用），"
        "或把基线改为“假定不变”。",
    ),
    "no_default": Text(
        "There are no default factors for {item:term}. Enter these among the own emission factors, with their "
        "source: {factors:term}.",
        "{item:term}没有缺省排放因子。请在“自定排放因子”中填写下列参数及其来源：{factors:term}。",
    ),
    "some_years": Text(
        "Only some activities have a year. Give each its year, or none if all hold in every year.",
        "只有部分活动数据填了年份。请全部填写；各年相同时可全部留空。",
    ),
    "years_missing": Text(
        "There is no yearly record for {years}. Add one for each, even if it has no rows.",
        "缺少 {years} 年的年度活动记录。每年都须有一条，即使没有任何活动。",
    ),
    "years_differ": Text(
        "The activities are of {years}, but the period lasts {length} years. Give every year of it, and no other.",
        "活动数据的年份为 {years}，而核算期为 {length} 年。请给出期内每一年的数据，不要包含其他年份。",
    ),
    "leakage_needed": Text(
        "The project has fewer {items:term} than the baseline, and they may graze elsewhere. State the leakage "
        "with its evidence, even if it is 0.",
        "项目情景的{items:term}少于基线，这些牲畜可能转到别处放牧。请填写泄漏量及其依据，为 0 也要填。",
    ),
    "leakage_or_records": Text(
        "Without yearly records it is unknown whether herds shrank. Add the records, or state the leakage.",
        "没有年度活动记录，无法判断牲畜是否减少。请添加记录，或填写泄漏量。",
    ),
    "not_adjoining": Text(
        "Periods may neither overlap nor leave a gap, and there is an account for {first}–{last}. Start where "
        "the period before ends, or correct that account.",
        "核算期不能重叠，也不能间断，而现已有 {first}—{last} 年的核算。请从上一期的期末年开始，或更正那份核算。",
    ),
    "earlier_open": Text(
        "The account for {first}–{last} has no valid result. Have it approved and calculated first.",
        "{first}—{last} 年的核算还没有有效结果。请先完成它的审核和计算。",
    ),
    "other_depth": Text(
        "The account for {first}–{last} is to {depth} cm, and figures of different depths cannot be added. "
        "Use the same depth.",
        "{first}—{last} 年的核算深度为 {depth} cm，不同深度的结果不能累加。请采用相同深度。",
    ),
    "finish_rounds": Text(
        "Have the missing profiles entered and approved, or close the round. To go on without them, edit the "
        "account and tick “Calculate although a round is incomplete”.",
        "请补录并批准缺少的剖面，或结束该轮调查。若要不等这些数据，请编辑本核算并勾选“调查未完成也照常核算”。",
    ),
}
_FINDINGS = {
    "incomplete": Text(
        "The survey of {year} is incomplete. Profiles approved of those expected: {sites}.",
        "{year} 年的调查尚未完成。已批准剖面数/应有剖面数：{sites}。",
    ),
    "changes_given": Text(
        "The changes were given as figures, without the samples behind them.",
        "变化量为直接给出的数值，没有原始样品数据。",
    ),
    "extrapolated": Text(
        "{count} profiles hold less soil than the reference mass, so their deepest layer was continued. "
        "Sample one layer below the depth.",
        "{count} 个剖面的土壤质量小于参考质量，不足部分按最深一层外推。建议在核算深度以下多取一层。",
    ),
    "unmeasured": Text(
        "These sites lack usable profiles in one of the two years, and are left out: {sites}.",
        "下列样地在期初或期末没有可用剖面，未参与核算：{sites}。",
    ),
    "profiles_left_out": Text(
        "{count} profiles could not be used. The report lists each with its reason.",
        "{count} 个剖面无法使用，报告中逐一列出了原因。",
    ),
    "unpaired": Text("The point has no usable profile in the other year.", "该样点在另一年没有可用剖面。"),
    "long_period": Text("The two surveys are {years} years apart.", "两次调查相隔 {years} 年，超过 5 年。"),
    "not_random": Text(
        "The sites of {strata} were chosen by judgement, so they may not stand for the whole area. The interval "
        "does not cover that error.",
        "碳层 {strata} 的样地凭经验选定，未必能代表全部面积。置信区间不包含这一误差。",
    ),
    "design_unknown": Text(
        "It is not stated whether the samples of {strata} were placed at random.",
        "碳层 {strata} 未注明是否随机布点。",
    ),
    "no_change": Text(
        "The baseline is assumed not to change, where the method measures it at control sites. Any change that "
        "the weather brought is thus put down to the project.",
        "基线假定不变，而方法学要求在对照样地实测。因此，气候波动引起的变化也被计为项目的效果。",
    ),
    "no_controls": Text("No controls are used.", "未使用对照样地。"),
    "controls_unused": Text("The controls in the data are not used.", "数据中的对照样地未参与核算。"),
    "few_controls": Text(
        "Fewer than 3 controls were measured for {strata}.", "碳层 {strata} 的对照样地少于 3 块。"
    ),
    "unlike_type": Text(
        "In {stratum}, the controls {sites} are of another grassland type than the treated sites.",
        "碳层 {stratum} 的对照样地 {sites} 与修复样地的草地类型不同。",
    ),
    "unlike_place": Text(
        "In {stratum}, the controls {sites} lie over {limit} km from every treated site.",
        "碳层 {stratum} 的对照样地 {sites} 距各修复样地均超过 {limit} km。",
    ),
    "place_unknown": Text(
        "In {stratum}, a grassland type or position is missing to compare the controls {sites}.",
        "碳层 {stratum} 缺少草地类型或坐标，无法比较对照样地 {sites}。",
    ),
    "unlike_stock": Text(
        "In {stratum}, treated land began with {treated:.1f} t C/hm² and the controls with {control:.1f}, a "
        "difference at 90% confidence.",
        "碳层 {stratum} 期初碳密度：修复样地 {treated:.1f} t C/hm²，对照 {control:.1f} t C/hm²，在 90%置信水平下有差异。",
    ),
    "wet_oxidation": Text(
        "Carbon was measured by wet oxidation or loss on ignition, which the method advises against.",
        "有机碳用重铬酸钾氧化法或灼烧法测定，方法学不推荐这两种方法。",
    ),
    "methods_differ": Text(
        "The profiles were analysed by different methods, whose difference can look like a change of carbon.",
        "各剖面的测定方法不一致，方法间的差异可能被误认为碳的变化。",
    ),
    "method_unknown": Text(
        "The laboratory method is not stated for every profile.", "并非所有剖面都注明了测定方法。"
    ),
    "no_activities": Text(
        "No livestock, fertiliser, fuel or fire is recorded, so any emissions that the project added are missing.",
        "没有牲畜、肥料、燃油和火烧的记录，项目可能增加的排放未计入。",
    ),
    "evidence_unknown": Text("The activities were given without evidence.", "活动数据未附证明材料。"),
    "years_without_evidence": Text(
        "No evidence is attached for {years}.", "{years} 年的活动记录未附证明材料。"
    ),
    "baseline_only": Text(
        "Only the baseline has a row for {items:term}, so the project counts as having none. Enter 0 to confirm it.",
        "{items:term}只有基线数据，项目情景按 0 计。如确实为 0，请填 0 确认。",
    ),
    "leakage_unstated": Text(
        "No herd shrank and no leakage is stated, so it counts as 0.",
        "牲畜没有减少，也未填报泄漏量，按 0 计。",
    ),
    "leakage_without_evidence": Text("No file supports the stated leakage.", "填报的泄漏量未附证明材料。"),
    "low_risk": Text(
        "The risk rating is {risk}%. The method's lowest is {limit}%, so the buffer is too small.",
        "风险比例为 {risk}%，低于方法学的下限 {limit}%，缓冲量偏小。",
    ),
    "risk_without_source": Text("The risk rating has no source.", "风险比例未注明依据。"),
    "eligibility": Text(
        "Land rights, earlier land use, and whether the work would have been done anyway are not assessed here.",
        "土地权属、以往土地利用，以及没有项目时是否也会采取这些措施，不在本核算的评估范围内。",
    ),
    "doubtful_values": Text(
        "These profiles have values that deserve a second look: {profiles}.",
        "下列剖面有需要复核的数值：{profiles}。",
    ),
    "heavy_profile": Text(
        "Profile {profile} sets the reference mass of {stratum} at {mass:,.0f} t/hm², far above most others. "
        "Check its bulk density, or divide the stratum.",
        "剖面 {profile} 使碳层 {stratum} 的参考质量达到 {mass:,.0f} t/hm²，远高于多数剖面。请核对其容重，或细分碳层。",
    ),
    "no_scatter": Text(
        "All replicates changed by exactly the same, so nothing is deducted. Real soil scatters: check the data.",
        "各重复的变化量完全相同，因此没有不确定性扣减。实际土壤总有变异，请核对数据。",
    ),
    "herd_earns_nothing": Text(
        "Having fewer {items:term} earns nothing, since no evidence shows that they were not moved elsewhere.",
        "没有材料证明减少的{items:term}未转移至别处，因此不计这部分减排量。",
    ),
}
_PLANNING = {
    "too_many_points": Text(
        "That precision would take over {limit} points. Ask for less, or wait longer between samplings.",
        "达到这一精度需要 {limit} 个以上的样点。请放宽精度，或延长两次取样的间隔。",
    ),
    "boundary_too_thin": Text(
        "A stratum's boundary is too thin to draw points in. Check it.",
        "碳层边界过于狭窄，无法抽取样点。请检查边界。",
    ),
    "nothing_to_plan_from": Text(
        "A plan starts from the scatter in an approved account, and there is none that is valid.",
        "抽样方案依据已批准核算中的变异程度制定，目前还没有有效的核算结果。",
    ),
    "plan_too_early": Text("The next round must be after {year}.", "下一轮调查须晚于 {year} 年。"),
    "plan_in_use": Text(
        "Profiles have been entered at this plan's points, so they cannot be drawn again or removed.",
        "本方案的样点已录入剖面，不能重新抽取或删除。",
    ),
    "no_boundary": Text(
        "No points were drawn for {strata}, which lack a boundary. Add it to each, then save this plan again.",
        "碳层 {strata} 没有边界，未抽取样点。请为其添加边界，再重新保存本方案。",
    ),
    "more_controls": Text(
        "{strata}: {needed} control sites are needed, and {present} were measured. Choose the others on like "
        "land outside the project, and add them to the round.",
        "碳层 {strata} 需要 {needed} 块对照样地，上一期实测 {present} 块。请在项目区外条件相近的草地上补选，并加入本轮调查。",
    ),
}
MESSAGES = _ENTRY | _REFUSALS | _FINDINGS | _PLANNING
