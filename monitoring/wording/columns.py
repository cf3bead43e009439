"""Monitoring columns."""

from monitoring.sheets.layouts.columns import TYPE
from monitoring.text import Text

TERMS = {
    **{choice.value: choice.name for choice in TYPE.choices},
    "d13c_soil": Text("fill δ¹³C", "填充物δ¹³C"),
    "soc": Text("organic carbon", "有机碳含量"),
    "density": Text("initial bulk density", "初始容重"),
    "source": Text("root or litter δ¹³C", "根系或枯落物δ¹³C"),
}

MESSAGES = {
    "refused": Text("Deployment {deployment} cannot be computed.", "布设 {deployment} 无法计算。"),
    "nothing_to_compute": Text(
        "No root or litter column has all its values. Enter the laboratory results.",
        "没有一根输入监测柱的数据是完整的。请录入实验室结果。",
    ),
    "empty_table": Text(
        "No approved result matches this selection. Widen the filters.",
        "没有符合筛选条件的已批准结果。请放宽筛选条件。",
    ),
    "withheld": Text(
        "{count} deployment(s) of the programme were being corrected or computed, and are left out.",
        "本项目有 {count} 次布设正在更正或计算，未列入。",
    ),
    "no_control": Text(
        "No control column has a fill δ¹³C for {top}–{bottom} cm. Enter it, and check that the controls have "
        "the same dates and depth ranges as the other columns.",
        "{top}–{bottom} cm 没有对照监测柱的填充物δ¹³C。"
        "请补录，并检查对照柱的日期和土层是否与其他监测柱一致。",
    ),
    "no_contrast": Text(
        "At {top}–{bottom} cm the source of {columns} lies within 2‰ of the controls, so there is nothing to "
        "trace. Check the δ¹³C values, or have a supervisor exclude the column.",
        "{top}–{bottom} cm：{columns} 的碳源与对照的δ¹³C 相差不足 2‰，无法示踪。"
        "请核对δ¹³C，或请审核员剔除该柱。",
    ),
    "overlap": Text(
        "The depth ranges of column {column} overlap. Correct their tops and bottoms.",
        "监测柱 {column} 的土层有重叠。请更正上限和下限。",
    ),
    "two_types": Text(
        "Column {column} appears with two types. Give each column its own code.",
        "监测柱 {column} 出现了两种类型。请给每根柱单独编号。",
    ),
    "date_order": Text(
        "Retrieval ({retrieved}) comes before installation ({installed}). Correct one of the dates.",
        "取样日期（{retrieved}）早于安放日期（{installed}）。请更正其中一个日期。",
    ),
    "below_column": Text(
        "The range ends at {bottom} cm, below a column {height} cm high. Correct the depth or the height.",
        "土层下限 {bottom} cm 超过了柱高 {height} cm。请更正深度或柱高。",
    ),
    "deployment_differs": Text(
        "{name} is “{known}” in an earlier row of the same deployment. Make the rows agree.",
        "同一次布设的前面几行中，{name}为“{known}”。请改为一致。",
    ),
    "incomplete": Text(
        "{column}, {top}–{bottom} cm, is left out for lack of {missing:term}.",
        "{column}（{top}–{bottom} cm）缺少{missing:term}，未参与计算。",
    ),
    "not_installed": Text(
        "The date of installation is missing. Enter it under “Edit”.", "还没有安放日期。请在“编辑”中填写。"
    ),
    "not_retrieved": Text(
        "There is no date of retrieval, so the columns count as still in the ground. Once they are out, "
        "enter it under “Retrieve columns”, then the laboratory results.",
        "还没有取样日期，监测柱视为尚未回收。回收后请在“回收监测柱”中填写，再录入实验室结果。",
    ),
    "in_pathway": Text(
        "{pathway:term}, {top}–{bottom} cm: {note}", "{pathway:term}（{top}–{bottom} cm）：{note}"
    ),
    "would_lose": Text(
        "This would discard the laboratory values of {samples}. Clear them in the laboratory grid first.",
        "这样会丢弃 {samples} 的实验室数据。请先在实验室结果表中清空这些数值。",
    ),
    "no_pathway": Text(
        "{pathway:term}: no usable column at {top}–{bottom} cm.",
        "{top}–{bottom} cm 没有可用的{pathway:term}监测柱。",
    ),
    "few_columns": Text(
        "{type:term}: {n} of the 3 columns that the standard asks for.",
        "{type:term}监测柱只有 {n} 根，规范要求不少于 3 根。",
    ),
    "fraction_outside": Text(
        "F lies outside 0–1 in {columns}; it is kept, since clipping would bias the mean.",
        "{columns} 的比例 F 超出 0～1，按原值保留（截断会使均值有偏）。",
    ),
    "weak_contrast": Text(
        "Source and controls differ by under 5‰ in {columns}.", "{columns} 的碳源与对照的δ¹³C 相差不足 5‰。"
    ),
    "source_weighted": Text(
        "No mixed sample for {columns}: root and litter δ¹³C are weighted by mass per area.",
        "{columns} 未测混合样，碳源δ¹³C 按根系和枯落物的单位面积干重加权。",
    ),
    "source_mean": Text(
        "No mixed sample or masses for {columns}: the plain mean of root and litter δ¹³C is used.",
        "{columns} 未测混合样且无法按干重加权，碳源δ¹³C 取根系和枯落物的算术平均。",
    ),
    "interval_unknown": Text(
        "An interval needs at least 2 columns and 2 controls.",
        "至少需要 2 根监测柱和 2 根对照柱才能给出置信区间。",
    ),
    "no_scatter": Text(
        "The replicates are identical, so the interval has no width. Check that values were not copied.",
        "各重复的数值完全相同，置信区间宽度为 0。请检查是否误复制了数值。",
    ),
    "includes_zero": Text("The interval includes 0.", "置信区间包含 0。"),
    "not_additive": Text(
        "Root plus litter input ({separate:.1f} g/m²) is far from their joint input ({together:.1f} g/m²).",
        "根系输入与枯落物输入之和（{separate:.1f} g/m²）与二者共同输入（{together:.1f} g/m²）相差较大。",
    ),
    "no_total": Text(
        "{pathway:term}: no whole-column total, because the ranges do not join up in any column.",
        "{pathway:term}的各土层不连续或不完整，不给出整柱合计。",
    ),
    "total_without": Text(
        "The total leaves out {columns}, which lack a depth range.",
        "{columns} 缺少部分土层，未计入整柱合计。",
    ),
    "same_photosynthesis": Text(
        "The fill soil comes from {type} plants, like the site; the standard asks for the other type.",
        "填充土来源与样地同为 {type} 植物，规范要求二者光合类型不同。",
    ),
    "young_fill": Text(
        "The fill soil was under its plants for {years} years; the standard asks for more than 20.",
        "填充土来源地的种植或生长年限为 {years} 年，规范要求大于 20 年。",
    ),
    "height": Text("Height outside 30–50 cm: {columns}.", "{columns} 的高度不在 30～50 cm 之内。"),
    "diameter": Text("Diameter outside 5–10 cm: {columns}.", "{columns} 的直径不在 5～10 cm 之内。"),
    "spacing": Text(
        "Holes are {spacing} cm apart; the standard asks for at least 20 cm.",
        "坑洞间距 {spacing} cm，规范要求不小于 20 cm。",
    ),
    "settling": Text(
        "The columns settled for {days} days; the standard asks for 3–5.",
        "监测柱静置 {days} 天，规范要求 3～5 天。",
    ),
    "short_season": Text(
        "Under one growing season in the ground ({days} days within May to September).",
        "埋设不足一个生长周期（5～9 月内共 {days} 天）。",
    ),
    "carbonate": Text(
        "Carbonate was not removed; it shifts δ¹³C towards 0‰.", "样品未去除碳酸盐，δ¹³C 可能偏正。"
    ),
    "excluded": Text("{column} is excluded: {reason}.", "{column} 已剔除：{reason}。"),
    "lost": Text("{column} was lost and is left out.", "{column} 已丢失，未参与计算。"),
    "damaged": Text("{column} was damaged and is still counted.", "{column} 回收时破损，仍参与计算。"),
    "soc_apart": Text(
        "Organic carbon of {columns} is over twice, or under half, the fill's {fill:.3g}%. "
        "Check the unit of both (10 g/kg = 1%).",
        "{columns} 的有机碳高于填充土（{fill:.3g}%）的 2 倍或不足其一半，请核对二者的单位（10 g/kg = 1%）。",
    ),
    "batch_apart": Text(
        "The batch's initial organic carbon is {fill:.3g}%, but the columns' median is {usual:.3g}%. "
        "Check the batch's value first, then the unit of the laboratory's (10 g/kg = 1%).",
        "填充土批次的初始有机碳为 {fill:.3g}%，而各柱的中位数为 {usual:.3g}%。"
        "请先核对批次的数值，再核对实验室结果的单位（10 g/kg = 1%）。",
    ),
    "soc_outlying": Text(
        "Organic carbon of {columns} is over twice, or under half, the columns' median of {usual:.3g}%. "
        "Check the unit (10 g/kg = 1%).",
        "{columns} 的有机碳高于各柱中位数（{usual:.3g}%）的 2 倍或不足其一半，请核对单位（10 g/kg = 1%）。",
    ),
    "d13c_apart": Text(
        "The fill δ¹³C of replicates {first} and {second} differs by {gap:.1f}‰ at {top}–{bottom} cm. "
        "Check for a slip or exchanged samples.",
        "同类监测柱 {first} 与 {second} 在 {top}–{bottom} cm 的填充土 δ¹³C 相差 {gap:.1f}‰，请核对是否误填或样品混淆。",
    ),
    "unusual": Text(
        "{name} of {columns} is outside the usual range ({limits} {unit}).",
        "{columns} 的{name}超出常见范围（{limits} {unit}）。",
    ),
}
