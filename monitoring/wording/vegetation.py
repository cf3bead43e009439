"""Quadrats as weighed, their species, vegetation recovery, and references that are unlike their sites."""

from monitoring.text import Text

INDICATOR_NAMES = {
    "cover_percent": Text("Cover", "盖度"),
    "shoot_g_m2": Text("Shoot mass", "地上生物量"),
    "height_cm": Text("Height", "高度"),
    "richness": Text("Species richness", "物种数"),
    "shannon": Text("Shannon index", "Shannon 指数"),
    "edible_percent": Text("Edible share", "可食牧草比例"),
    "root_g_m2": Text("Root mass", "地下生物量"),
    "litter_g_m2": Text("Litter", "枯落物"),
}
TERMS = INDICATOR_NAMES
AGAINST_REFERENCE = {
    "gain": Text("Above the reference", "高于对照"),
    "loss": Text("Below the reference", "低于对照"),
    "not_detectable": Text("Not detectable", "未检出差异"),
    "unknown": Text("Cannot be judged", "无法判定"),
}

_ENTRY = {
    "dry_over_fresh": Text(
        "The dry mass ({dry} g) is above the fresh mass ({fresh} g). Check whether they are exchanged.",
        "干重（{dry} g）大于鲜重（{fresh} g）。请检查是否填反。",
    ),
    "no_subsample": Text(
        "A dried subsample needs its fresh mass. Enter it.", "填了分样干重，请同时填写分样鲜重。"
    ),
    "subsample_over_whole": Text(
        "The subsample ({part} g) weighs more than all the shoots ({whole} g). Check both.",
        "分样鲜重（{part} g）大于地上鲜重（{whole} g）。请核对。",
    ),
    "no_frame": Text(
        "A mass in grams needs the frame's area. Enter it: 50 cm × 50 cm is 0.25 m².",
        "按克填写质量时须有样方面积。请补填：50 cm × 50 cm 为 0.25 m²。",
    ),
    "no_root_area": Text(
        "Roots in grams need the ground that they came from. Enter the corer's diameter and the number of "
        "cores, or the area dug.",
        "根系按克填写时须有取样面积。请填写根钻内径和合并钻数，或根系挖取面积。",
    ),
    "two_root_areas": Text(
        "Roots have both a corer and an area dug. Keep the one that was used.",
        "根钻内径和根系挖取面积都填了。请只保留实际采用的一种。",
    ),
    "masses_disagree": Text(
        "This is {stated} g/m², but the weighed mass gives {weighed:.1f} g/m². Correct one, or leave this empty.",
        "此处为 {stated} g/m²，而由称量值算得 {weighed:.1f} g/m²。请更正其一，或将此处留空。",
    ),
    "awaits_drying": Text(
        "The shoots have a fresh mass but no dry one, so they give no biomass. Enter the dry mass of all or "
        "of a subsample.",
        "只有鲜重，没有干重，因此不计地上生物量。请补填总干重或分样干重。",
    ),
    "repeated_species": Text(
        "{name} is in this quadrat twice. Keep one row.", "本样方中{name}出现了两次。请只保留一行。"
    ),
    "no_species_name": Text(
        "The row has values of a species but no name. Enter it. A quadrat's own total belongs in a column "
        "such as “Total dry mass”.",
        "该行有分种数值，却没有物种名称，请补填。整个样方的合计请填在“总干重”等列中。",
    ),
    "quadrat_disagrees": Text(
        "Row {row} gives {other} for the same quadrat. This column is for the whole quadrat: make the two agree.",
        "同一样方在第 {row} 行填的是 {other}。此列是整个样方的数值，请改为一致。",
    ),
    "listed_twice": Text(
        "The list already has {name}. Open that entry instead.", "名录中已有{name}。请直接修改该条目。"
    ),
    "merge_unlisted": Text(
        "{name} is not on the species list. Choose a listed species, or add it first.",
        "物种名录中没有{name}。请选择名录中的物种，或先添加该物种。",
    ),
    "merge_circle": Text(
        "{name} leads back to this entry. Choose another species.", "{name}最终又并入本条目。请另选物种。"
    ),
    "no_such_reference": Text(
        "The file has no site {site}. Its sites are {sites}.",
        "文件中没有样地 {site}。文件中的样地为：{sites}。",
    ),
    "no_values": Text(
        "No quadrat has cover, height, a dry mass or species. Check the headers and their units.",
        "各样方都没有盖度、高度、干重或物种。请核对表头及其单位。",
    ),
}
_QUADRAT = {
    "total_differs": Text(
        "The species add up to {species:.1f} g/m², over 10% from the quadrat's own {total:.1f} g/m², "
        "which is used. Check the weighings.",
        "分种干重合计 {species:.1f} g/m²，与样方总干重 {total:.1f} g/m² 相差超过 10%，已按总干重计。请核对称量记录。",
    ),
    "cover_differs": Text(
        "The species' covers add up to {species}%, over 10% below the total cover of {total}%, which is used. "
        "A species may be missing.",
        "分盖度合计 {species}%，比总盖度 {total}% 低 10% 以上，已按总盖度计。请检查是否漏记物种。",
    ),
    "cover_exceeded": Text(
        "One species covers {species}%, more than the total cover of {total}%, which is used. Check both.",
        "有一个物种的分盖度为 {species}%，大于总盖度 {total}%，已按总盖度计。请核对。",
    ),
    "unweighed_species": Text(
        "{names}: no dry mass, so the species give no sum, edible share or Shannon index by mass. "
        "Enter 0.01 for a trace.",
        "{names}没有干重，因此不计算分种合计、可食牧草比例和按干重的 Shannon 指数。量极少的请填 0.01。",
    ),
    "shared_subsample": Text(
        "Species weighed only fresh take the dry share of the quadrat's subsample.",
        "只称了鲜重的物种，按本样方分样的干鲜比折算干重。",
    ),
    "unlisted": Text(
        "Not on the species list, and counted as written: {names}. A supervisor can add or merge them.",
        "以下名称不在物种名录中，按所填名称计：{names}。审核员可将其加入名录或并入已有物种。",
    ),
}
_SURVEY = {
    "other_basis": Text(
        "{indicator:term} leaves out {points}, which differ from the other quadrats in frame, depth or method.",
        "{indicator:term}未计入 {points}：其样方面积、取样深度或测定方法与其余样方不同。",
    ),
    "summed_cover": Text(
        "Cover is the sum over species. It counts their overlap, so it is never compared with a total cover.",
        "盖度为各物种分盖度之和，含相互重叠的部分，因此不与总盖度比较。",
    ),
    "relative_cover": Text(
        "The species' covers add up to the whole in every quadrat, so they are taken as shares. They give the "
        "Shannon index but no cover. Enter each quadrat's total cover to compare it.",
        "各样方的分盖度之和都是 100%（或 1），按相对盖度处理：只用于 Shannon 指数，不计盖度。如需比较盖度，请填写样方总盖度。",
    ),
    "frame_unknown": Text(
        "The frame's area is not recorded. Richness and the Shannon index assume frames of one size.",
        "未记录样方面积。物种数和 Shannon 指数按各样方面积相同计算。",
    ),
    "unrated": Text(
        "It is not stated whether these are edible, so their quadrats have no edible share: {names}.",
        "以下物种未注明是否可食，其所在样方不计可食牧草比例：{names}。",
    ),
    "no_species": Text(
        "No species were recorded in {points}, so they have no richness. For bare ground, enter a cover of 0.",
        "{points} 没有分种记录，不计物种数。如为裸地，请将盖度填 0。",
    ),
}
_COMPARISON = {
    "no_shared_year": Text(
        "The two sites have no year in which both were measured alike.",
        "两块样地没有同一年、同一方法的植被调查。",
    ),
    "one_year": Text(
        "Only one year can be compared, and the two sites may have differed before. "
        "A verdict needs a second year at both.",
        "只有一年可以比较，两块样地可能原本就有差别。两处都再调查一年后才能判定。",
    ),
    "days_apart": Text(
        "In {year} the two sites were surveyed {days} days apart. Growth in between can pass for an effect.",
        "{year} 年两块样地的调查相隔 {days} 天，其间的生长可能被误当作修复效应。",
    ),
    "not_comparable": Text(
        "{indicator:term} of {years} is not compared: frame, depth or method differ between sites or years.",
        "{years} 年的{indicator:term}未参加比较：样地之间或年份之间的样方面积、取样深度或测定方法不同。",
    ),
    "quadrats_unused": Text(
        "Left out of an effect, as not permanent in both years or as measured another way: {quadrats}.",
        "以下样方不是两年都有的固定样方，或测定方法不同，未计入相应的效应：{quadrats}。",
    ),
    "weather": Text(
        "{indicator:term}: a wet or dry year that scales both sites alike could also give this effect. "
        "No verdict rests on it.",
        "{indicator:term}：丰年或旱年使两处同比例增减，也可能出现这样的差值，因此不据此下结论。",
    ),
    "no_interval": Text(
        "No interval can be given: each site needs at least two quadrats a year, with values that differ.",
        "无法给出置信区间：每块样地每年至少需要 2 个样方，且数值不能完全相同。",
    ),
    "standing_mass": Text(
        "On grazed land the standing mass is what the animals left, not what grew. Part of a fenced site's "
        "gain is grass that was not eaten.",
        "放牧地的现存量是牲畜采食后剩下的部分，不是生长量。围封样地多出的生物量中，有一部分只是没有被采食。",
    ),
    "sites_other_basis": Text(
        "{indicator:term} leaves out {sites}, which differ from the other sites in frame, depth or method.",
        "{indicator:term}未计入 {sites}：其样方面积、取样深度或测定方法与其余样地不同。",
    ),
    "periods_differ": Text(
        "The sites' vegetation was compared over different years. Effects are whole changes, not yearly ones.",
        "各样地植被的比较年份不同。效应是整个时段的变化量，不是年均值。",
    ),
}
_REFERENCE = {
    "unlike_stock": Text(
        "The reference may be unlike this site: in {year} the compared points held {treated:.1f} t C/hm² here and "
        "{reference:.1f} there, which differ at 90% confidence.",
        "对照可能不可比：{year} 年参加比较的样点，本样地的土壤碳密度为 {treated:.1f} t C/hm²，"
        "对照为 {reference:.1f} t C/hm²，在 90% 置信水平下有差异。",
    ),
    "unlike_start": Text(
        "The reference may be unlike this site. {indicator:term} in {year}: {treated:.4g} here and "
        "{reference:.4g} there, which differ at 90% confidence.",
        "对照可能不可比：{year} 年本样地的{indicator:term}为 {treated:.4g}，对照为 {reference:.4g}，"
        "在 90% 置信水平下有差异。",
    ),
    "unlike_type": Text(
        "The reference may be unlike this site: its grassland type is {reference}, not {treated}.",
        "对照可能不可比：本样地为{treated}，对照为{reference}。",
    ),
    "unlike_place": Text(
        "The reference may be unlike this site: it is {distance:.0f} km away, over {limit} km.",
        "对照可能不可比：两块样地相距 {distance:.0f} km，超过 {limit} km。",
    ),
}
UNLIKE_CODES = frozenset(f"vegetation.{name}" for name in _REFERENCE)
MESSAGES = {**_ENTRY, **_QUADRAT, **_SURVEY, **_COMPARISON, **_REFERENCE}
