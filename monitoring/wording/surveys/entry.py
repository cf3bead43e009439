"""What is wrong with a typed or imported profile, quadrat or plan."""

from monitoring.text import Text

ENTRY = {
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
        "No column gives {quantity:term}. Say which one does, or add one headed {headers}.",
        "未识别出{quantity:term}列。请指定是哪一列，或增加一列，表头可用：{headers}。",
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
    "deadline_too_early": Text(
        "The deadline lies before the round's year, {year}. Choose a later day.",
        "截止日期早于本轮的年份（{year} 年）。请改为更晚的日期。",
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
    "low_carbon": Text(
        "The top layer has only {carbon:.3g} g/kg of organic carbon. If the laboratory reported %, multiply "
        "every layer's value by 10 (1% = 10 g/kg).",
        "表层有机碳只有 {carbon:.3g} g/kg。如果化验单的单位是 %，各层数值都应乘以 10（1% = 10 g/kg）。",
    ),
    "low_cover": Text(
        "Cover is only {cover}%. If {percent}% is meant, enter {percent}.",
        "植被盖度只有 {cover}%。如果是指 {percent}%，请填 {percent}。",
    ),
    "roots_apart": Text(
        "Only roots sampled to {depth} cm, the commonest depth at this site in this year, will count. Those "
        "of {points} have another depth or none, and will be left out. Check the depths.",
        "该样地本年只计入取样深度为 {depth} cm（样方最多）的根系。{points} 的深度不同或未填，其根系不会计入。请核对深度。",
    ),
    "roots_outvoted": Text(
        "The roots of {unknown} have no sampling depth. Being the most, they will count, and those of {points} "
        "will be left out. Enter the missing depths.",
        "{unknown} 未填根系取样深度，且样方数最多，因此 {points} 的根系反而不会计入。请补填深度。",
    ),
    "unlike_point": Text(
        "{layer}{name}: {now} {unit}, far from this point's {then} in {year}. Check the original record.",
        "{layer}{name}为 {now} {unit}，与本样点 {year} 年的 {then} 相差较大，请核对原始记录。",
    ),
    "unlike_site": Text(
        "{layer}{name}: {now} {unit}, far from the site's mean of {then} in {year}. Check the original record.",
        "{layer}{name}为 {now} {unit}，与 {year} 年的样地均值 {then} 相差较大，请核对原始记录。",
    ),
    "excluded": Text(
        "A reviewer has excluded this record from results and from exported measurements: {reason}",
        "本记录已由审核员剔除，不计入结果，也不随测定数据导出：{reason}",
    ),
    "twin_point": Text(
        "This site has {point} in {year}, which differs from this number only in case, character width or "
        "spaces. One point would count twice. Delete or exclude one, or use a clearly different number.",
        "该样地 {year} 年已有 {point}，与本编号只差大小写、全角半角或空格，同一个点会被重复计算。"
        "请删除或剔除其中一条，或换一个明显不同的编号。",
    ),
    "point_respelt": Text(
        "This permanent point is paired by its exact number. In {year} it is written {point}, so the two will "
        "not be paired. Write both the same way.",
        "固定点按编号逐字配对。{year} 年写作 {point}，两者不会配对。请统一写法。",
    ),
    "gravel_options": Text(
        "Enter 0 for a layer without gravel. If gravel was not measured, tick “Gravel not measured”.",
        "没有砾石的土层请填 0；确实未测的，请勾选“未测砾石”。",
    ),
    "no_pool": Text(
        "No dry mass is entered yet. Enter that of shoots, roots or litter, or tick “Nothing was harvested”.",
        "尚未填写干重。请至少填写地上生物量、地下生物量或枯落物中的一项；只做观测的，请勾选“未剪草取样”。",
    ),
    "own_reference": Text(
        "A site cannot be its own reference. Choose another site.", "样地不能以自身为对照。请另选对照样地。"
    ),
    "repeated_quadrat": Text(
        "Quadrat {point} of {site} appears twice in {year}. Keep one, or number them differently.",
        "样地 {site} 的样方 {point} 在 {year} 年出现两次。请只保留一条，或改用不同编号。",
    ),
}
