"""Area weighting, remote sensing, the soil-type inventory and the estimation method."""

from monitoring.text import Text

TERMS = {
    "stock_difference": Text("stock difference", "库差法"),
    "eddy_covariance": Text("eddy covariance", "涡度相关法"),
    "chamber": Text("chambers", "箱式法"),
    "soil": Text("soil", "土壤"),
    "soil_equal_mass": Text("soil at equivalent mass", "土壤（等质量法）"),
    "ecosystem": Text("vegetation and soil", "植被和土壤"),
}
MESSAGES = {
    "year_order": Text(
        "The end ({end}) comes before the start ({start}). Check whether they are exchanged.",
        "终止年（{end}）早于起始年（{start}）。请检查是否填反。",
    ),
    "needs_source": Text(
        "A typed figure needs its source, so that a verifier can find it.",
        "手工填写的数值必须注明来源，以便核查。",
    ),
    "margin_alone": Text(
        "A margin belongs to a typed rate. Enter the rate, or clear the margin.",
        "误差幅度须与速率一起填写。请填写速率，或清空误差幅度。",
    ),
    "one_coordinate": Text(
        "Give both longitude and latitude, or neither.", "经度和纬度须同时填写，或同时留空。"
    ),
    "no_sites": Text(
        "There are no sites. Add sites with approved rates, or type rates with their source.",
        "还没有样地。请添加有已批准速率的样地，或填写速率并注明来源。",
    ),
    "no_rate": Text(
        "These sites have no approved rate of this method, depth and pools within these years: {sites}. "
        "Calculate one for the years that you need, type a rate with its source, or remove the site. "
        "An approved account waits for a rate that is under correction; reopen it to do without.",
        "以下样地在这些年份之内没有该方法、深度和碳库的已批准速率：{sites}。"
        "请先按所需年份计算样地速率，或填写速率并注明来源，或移除该样地。"
        "已批准的核算会等待正在更正的速率；不再等待时，请对核算选择“更正已批准的数据”。",
    ),
    "all_typed": Text(
        "Every site's rate was typed from another source, not calculated here.",
        "全部样地的速率均按其他来源手工填写，并非本系统计算。",
    ),
    "repeated_site": Text(
        "These sites appear more than once: {sites}. Keep one row for each.",
        "以下样地重复出现：{sites}。每个样地请只保留一行。",
    ),
    "site_respelt": Text(
        "The site “{code}” differs from “{other}” only in case, character width or spaces, so it would be "
        "missed or counted twice. Write “{other}”, or if it is another site, use a clearly different code.",
        "样地“{code}”与“{other}”只差大小写、全角半角或空格，会被漏算或重复计算。"
        "请改写为“{other}”；如果确是另一块样地，请换一个明显不同的编号。",
    ),
    "mixed_methods": Text(
        "The rates come from different methods ({found:term}; see {sites}). Make one account for each "
        "method.",
        "速率来自不同的监测方法（{found:term}；见 {sites}）。请按方法分别核算。",
    ),
    "mixed_depths": Text(
        "Different soil depths are mixed ({found} cm; see {sites}). Use figures of one depth only.",
        "混用了不同的土层深度（{found} cm；见 {sites}）。请统一使用同一深度的数据。",
    ),
    "mixed_pools": Text(
        "The rates cover different carbon pools ({found:term}; see {sites}). Use rates of the same pools.",
        "各速率计入的碳库不同（{found:term}；见 {sites}）。请使用碳库相同的速率。",
    ),
    "periods_differ": Text(
        "The sites' periods, between {start} and {end}, have no year in common. Weather differs "
        "between years, so the mean belongs to no one period.",
        "各样地的监测时段分布在 {start} 至 {end} 年，没有共同的年份。年际气候不同，平均值不对应某一时段。",
    ),
    "outside_period": Text(
        "The rates of these sites reach outside {start}–{end}: {sites}.",
        "以下样地的监测时段超出 {start}—{end} 年：{sites}。",
    ),
    "typed_rates": Text(
        "Rates typed from other sources, not calculated here: {sites}.",
        "以下样地的速率按其他来源手工填写，并非本系统计算：{sites}。",
    ),
    "partly_approved": Text(
        "The surveys of these sites are only partly approved: {sites}. {count} more record(s) of the years "
        "used are not in the figures, which may change a great deal. Have them reviewed before relying on "
        "the result.",
        "以下样地的调查只批准了一部分：{sites}。所用年份另有 {count} 条记录尚未批准、未被计入，数值可能大幅变动。"
        "请先完成这些记录的审核，再采用本结果。",
    ),
    "partly_entered": Text(
        "These surveys have fewer points than their round plans, or without a plan, than the survey before "
        "(entered/expected): {sites}. The few stand for the whole site. Enter the rest, correct the round's "
        "plan, or use years that were surveyed in full.",
        "以下调查的点数少于该轮计划，或在没有计划时少于上一次调查（已录入/应有）：{sites}。"
        "整块样地仅由这几个点代表。请补录其余各点、更正该轮计划，或改用调查完整的年份。",
    ),
    "years_unused": Text(
        "These measurements lie within the account's years, but are not in the sites' rates: {sites}. Once "
        "they are approved, calculate the account again. For stock difference, first calculate the site's rate "
        "for the years that you need, on its page.",
        "以下测定在核算年份之内，却未计入样地的速率：{sites}。请待其批准后重新计算本核算；"
        "库差法须先在样地页面按所需年份计算速率。",
    ),
    "no_site_interval": Text(
        "The rates of these sites have no interval: {sites}. Their error is unknown, yet they count in full. "
        "A survey gives none with one point in a year, nor a station with one chamber: add measurements, use "
        "years that were surveyed in full, or type the margin of a typed rate.",
        "以下样地的速率没有置信区间：{sites}。其误差未知，但仍照常参与计算。某一年只有一个样点，或观测站只有一个箱体时，"
        "都得不到区间：请补充测定，或改用调查完整的年份；手工填写的速率请补填误差幅度。",
    ),
    "density_artefact": Text(
        "At these sites the change at fixed depth may come from bulk density rather than carbon: "
        "{sites}. Compare the account at equivalent soil mass.",
        "以下样地按固定深度得到的变化可能来自容重而非碳量：{sites}。请用等质量法另作核算对照。",
    ),
    "needs_basis": Text(
        "A stock-difference account needs the depth and the pools that its rates share.",
        "库差法须选定各样地速率共同的土层深度和碳库。",
    ),
    "parent_level": Text(
        "“{child}” cannot lie within “{parent}”: an administrative unit belongs to one of a higher level.",
        "“{child}”不能隶属于“{parent}”：行政单元的上级必须是级别更高的行政单元。",
    ),
    "parent_cycle": Text(
        "A region cannot lie within itself or one of its own parts. Choose another.",
        "区域不能隶属于自身或其下级区域。请另选上级。",
    ),
    "parts_beyond": Text(
        "The administrative units within it have {parts:,.1f} hm² of grassland, more than its own "
        "{own:,.1f} hm². Check the areas.",
        "下级行政单元的草地面积合计 {parts:,.1f} hm²，超过本区域的 {own:,.1f} hm²。请核对面积。",
    ),
    "beyond_boundary": Text(
        "The grassland, {own:,.0f} hm², is larger than the boundary's {boundary:,.0f} hm². Check "
        "whether the areas are in mu (亩).",
        "草地面积 {own:,.0f} hm² 大于边界围成的 {boundary:,.0f} hm²。请检查是否误按亩填写。",
    ),
    "account_beyond_boundary": Text(
        "The rows cover {own:,.0f} hm², more than the {boundary:,.0f} hm² within the region's boundary. Check "
        "for areas in mu (亩) and for rows entered twice.",
        "各行面积合计 {own:,.0f} hm²，大于区域边界围成的 {boundary:,.0f} hm²。请检查是否误按亩填写，或有重复的行。",
    ),
    "areas_disagree": Text(
        "This account covers {own:,.0f} hm², but “{account}” ({method}) gives the same region {other:,.0f} hm². "
        "Check both; until they agree, do not compare or add their totals.",
        "本核算的面积为 {own:,.0f} hm²，而同一区域的“{account}”（{method}）为 {other:,.0f} hm²。"
        "请核对两处面积；面积不一致时，二者的总量不可比较或相加。",
    ),
    "rows_stay": Text(
        "{table}: {count} stored row(s) are not in this file. They stay, and are counted along with its rows: "
        "{rows}. If the file replaces them, remove them afterwards under “Fill in”.",
        "{table}：已有的 {count} 行不在此文件中，导入后仍会保留并一同参与计算：{rows}。"
        "如果此文件是用来替换它们的，请在导入后点“填写”将其移除。",
    ),
    "total_row": Text(
        "“{name}” is a total of other rows, so its land would count twice. Remove the row.",
        "“{name}”是其他各行的汇总，会使面积重复计算。请删除该行。",
    ),
    "unusual_row": Text(
        "{table}, row {number} ({name}): {reason}", "{table}第 {number} 行（{name}）：{reason}"
    ),
    "types_differ": Text(
        "The grassland types add up to {own:,.0f} hm², but the region's record says {recorded:,.0f} "
        "hm². The assessment uses its own table.",
        "各类草地面积合计 {own:,.0f} hm²，而区域登记面积为 {recorded:,.0f} hm²。评估按本表面积计算。",
    ),
    "newer_data": Text(
        "More data that this account would use has been approved since its result was calculated. The "
        "tables below show what the result used; calculate it again on the result page to include the rest.",
        "结果算出之后，又有本核算可用的数据获得批准。下列各表是结果所用的数据；如需计入新数据，请在结果页重新计算。",
    ),
    "parts_unapproved": Text(
        "These regions within it get no rate of their own until they are approved: {regions}.",
        "以下下级区域尚未批准，批准后才会分别给出速率：{regions}。",
    ),
    "far_outside": Text(
        "“{layer}” reaches {value:.6g} on the grassland, while the sites lie between {low:.6g} and {high:.6g}. "
        "If such values are codes for water, cloud or no data, the regional rate is wrong: set them to no "
        "data and upload the raster again.",
        "“{layer}”在草地上出现了 {value:.6g}，而样地的取值只在 {low:.6g} 至 {high:.6g} 之间。"
        "如果这类数值是水体、云或无数据的代码，区域速率就是错的：请把它们设为无数据值后重新上传。",
    ),
    "one_site": Text(
        "One site cannot show how the region varies, so the interval is unknown. Add sites.",
        "一个样地无法反映区域内的差异，置信区间未知。请增加样地。",
    ),
    "includes_zero": Text(
        "The 95% interval includes 0: these data cannot tell a gain from a loss.",
        "95%置信区间包含 0：现有数据还不能区分固碳与排放。",
    ),
    "no_region_area": Text(
        "No grassland area is recorded for the region, so the share that the sites represent is unknown. "
        "The rate holds for the area that they represent.",
        "该区域未登记草地面积，样地的代表比例未知，结果仅适用于样地所代表的面积。",
    ),
    "beyond_region": Text(
        "The sites represent {represented:,.1f} hm², more than the region's {grassland:,.1f} hm² of "
        "grassland. Check the areas and their units.",
        "样地代表面积合计 {represented:,.1f} hm²，超过区域草地面积 {grassland:,.1f} hm²。请核对面积和单位。",
    ),
    "beyond_type": Text(
        "The sites on {type} represent {represented:,.1f} hm², but the region has {grassland:,.1f} hm² "
        "of it. Check the sites' types and areas, and the region's.",
        "{type}的样地代表面积合计 {represented:,.1f} hm²，而区域内该类草地只有 {grassland:,.1f} hm²。"
        "请核对样地和区域的草地类型与面积。",
    ),
    "low_coverage": Text(
        "The sites represent only {percent:.1f}% of the region's grassland. The rate holds for that part.",
        "样地只代表区域草地的 {percent:.1f}%，结果仅适用于这部分草地。",
    ),
    "types_without_sites": Text("No site represents: {types}.", "以下草地类型没有样地代表：{types}。"),
    "sites_without_type": Text(
        "Some sites have no grassland type, so it is not known whether any represents: {types}.",
        "部分样地未填草地类型，无法判断以下类型是否有样地代表：{types}。",
    ),
    "too_few_sites": Text(
        "{type} has no model: {predictors} predictor(s) need {needed} sites, and it has {n}. Add sites "
        "or use fewer predictors.",
        "{type}未能建模：{predictors} 个预测因子至少需要 {needed} 个样地，现有 {n} 个。"
        "请增加样地或减少预测因子。",
    ),
    "equal_rates": Text(
        "{type} has no model: all its sites have the same rate. Check the rates.",
        "{type}未能建模：各样地的速率完全相同。请核对速率。",
    ),
    "collinear": Text(
        "{type} has no model: a predictor hardly varies between its sites, or repeats another. Remove "
        "that predictor.",
        "{type}未能建模：某个预测因子在样地间几乎不变，或与其他因子重复。请去掉该因子。",
    ),
    "no_skill": Text(
        "The model for {type} has no skill: it predicts left-out sites no better than their plain "
        "mean, beyond chance (R² {r2:.2f}, {p:p}). Do not rely on its map; use area weighting, or "
        "other predictors.",
        "{type}的模型没有预测能力：对未参与建模样地的预测并不显著优于简单平均（R² {r2:.2f}，{p:p}）。"
        "其分布图不可采信，请改用面积加权法或更换预测因子。",
    ),
    "rasters_needed": Text(
        "Upload exactly one grassland-type map and at least one predictor.",
        "请上传一幅草地类型图和至少一个预测因子。",
    ),
    "no_classes": Text(
        "The map has no legend. Say which pixel value is which grassland type.",
        "草地类型图还没有图例。请填写各像元值对应的草地类型。",
    ),
    "site_no_position": Text(
        "Site {site} is left out: it has no coordinates.", "样地 {site} 没有坐标，未参与建模。"
    ),
    "site_no_value": Text(
        "Site {site} is left out: “{layer}” has no value there.",
        "样地 {site} 处“{layer}”没有数值，未参与建模。",
    ),
    "site_no_type": Text(
        "Site {site} is left out: its grassland type is not in the map's legend.",
        "样地 {site} 的草地类型不在图例中，未参与建模。",
    ),
    "type_differs": Text(
        "The map shows another type at these sites; the sites' own type is used: {sites}.",
        "以下样地的草地类型与类型图不一致，按样地自身的类型建模：{sites}。",
    ),
    "same_pixel": Text(
        "These sites have identical predictor values, and may share a pixel, which flatters the "
        "validation: {sites}.",
        "以下样地的预测因子取值完全相同，可能位于同一像元，会使验证精度偏高：{sites}。",
    ),
    "nothing_predicted": Text(
        "No grassland with a model and with predictor values lies in the region. Check the legend, the "
        "boundary and what the rasters cover.",
        "区域内没有既有模型又有预测因子的草地。请核对图例、边界和栅格的覆盖范围。",
    ),
    "no_boundary": Text(
        "The region has no boundary, so the whole grassland-type map counts as the region.",
        "该区域没有边界，整幅草地类型图均计入。",
    ),
    "other_codes": Text(
        "Pixel values not in the legend count as not grassland: {codes}.",
        "图例中没有的像元值按非草地处理：{codes}。",
    ),
    "unpredicted": Text(
        "{percent:.1f}% of the mapped grassland has no model or no predictor value, and is not in the rate.",
        "类型图中 {percent:.1f}% 的草地没有模型或预测因子缺值，未计入速率。",
    ),
    "outside_range": Text(
        "On {percent:.1f}% of the predicted area a predictor lies beyond what the sites cover. Rates "
        "there are extrapolated.",
        "{percent:.1f}% 的反演面积上，预测因子超出了样地的取值范围，这些地方的速率属于外推。",
    ),
    "map_area_differs": Text(
        "The map has {mapped:,.0f} hm² of grassland in the region; the region's record says "
        "{recorded:,.0f} hm². The map's area is used.",
        "类型图中区域草地为 {mapped:,.0f} hm²，区域登记面积为 {recorded:,.0f} hm²。结果按类型图面积计算。",
    ),
    "no_soils": Text(
        "There are no soil types. Add a row for each subgroup or genus.",
        "还没有土壤类型。请为每个亚类或土属添加一行。",
    ),
    "repeated_soil": Text(
        "Subgroup {subgroup} has two rows for the same genus, or two for the whole. Join them, or name "
        "each genus.",
        "亚类“{subgroup}”有重复的行。请合并，或分别填写土属名称。",
    ),
    "soil_group_missing": Text(
        "Some rows of these subgroups have a great group and some have none: {subgroups}. Fill it in "
        "on every row.",
        "以下亚类有的行填写了土类，有的没有：{subgroups}。请逐行填写。",
    ),
    "density_twice": Text(
        "Subgroup {subgroup} has its own density and genera too, which would count it twice. Clear the "
        "subgroup's density.",
        "亚类“{subgroup}”既有自身的碳密度又有土属，会重复计算。请清空亚类一行的碳密度。",
    ),
    "no_density": Text(
        "{unit} has no carbon density. Type one, or name sites with approved profiles that reach the depth.",
        "“{unit}”没有碳密度。请填写，或指定有已批准且深度足够的剖面的样地。",
    ),
    "typed_and_surveyed": Text(
        "Give either a density or surveyed sites, not both.", "碳密度和取用剖面的样地只能填写一项。"
    ),
    "genera_beyond": Text(
        "The genera of {subgroup} cover {genera:,.1f} hm², more than the subgroup's {area:,.1f} hm². "
        "Check the areas.",
        "“{subgroup}”各土属面积合计 {genera:,.1f} hm²，超过亚类面积 {area:,.1f} hm²。请核对面积。",
    ),
    "genera_partial": Text(
        "The genera of {subgroup} cover {percent:.1f}% of it. Their mean density is applied to the whole.",
        "“{subgroup}”的土属只占亚类面积的 {percent:.1f}%，其加权平均密度用于整个亚类。",
    ),
    "no_profiles": Text(
        "These sites have no usable approved profile: {sites}. Approve a soil survey that reaches the "
        "depth, or remove them from the row.",
        "以下样地没有可用的已批准剖面：{sites}。请先批准深度足够的土壤调查，或从该行中去掉这些样地。",
    ),
    "site_twice": Text(
        "These sites are named for more than one soil type: {sites}. A site stands on one.",
        "以下样地被用于多个土壤类型：{sites}。一个样地只能属于一个类型。",
    ),
    "extended": Text(
        "{count} profile(s) were extended below their measured depth, so their densities are estimates.",
        "有 {count} 个剖面向下推算到了核算深度，其碳密度属于估计值。",
    ),
    "no_inventory_interval": Text(
        "The interval is unknown, because {count} row(s) have no uncertainty or only one profile.",
        "有 {count} 行没有不确定性或只有一个剖面，总储量的置信区间未知。",
    ),
    "no_parcels": Text(
        "There are no parcels. Add one for each piece of land with its own management history.",
        "还没有地块。管理历史不同的土地请分别添加为地块。",
    ),
    "no_period": Text("The end year must come after the start year.", "终止年必须晚于起始年。"),
    "no_reference": Text(
        "Parcel {parcel} has no reference stock. Choose its climate and soil minerals, or enter a "
        "measured value.",
        "地块“{parcel}”没有参考碳库。请选择气候类型和土壤矿物类型，或填写实测值。",
    ),
    "repeated_override": Text(
        "Two measured values replace the same item on parcel {parcel}. Keep one.",
        "地块“{parcel}”的同一项目有两个实测值。请只保留一个。",
    ),
    "unknown_parcel": Text(
        "Measured values name parcels that do not exist: {parcels}. Correct the names.",
        "实测值指定的地块不存在：{parcels}。请更正名称。",
    ),
    "unused_override": Text(
        "{count} measured value(s) apply to no parcel's practice and are not used.",
        "有 {count} 个实测值与任何地块的措施都不对应，未被使用。",
    ),
    "reference_needs_depth": Text(
        "Give the depth to which the reference stock was measured.", "请填写参考碳库的测定深度。"
    ),
    "factor_too_large": Text(
        "{value} is too large for a factor. Enter a ratio such as 1.12, not a percentage.",
        "{value} 作为库变化因子过大。请填写倍数（如 1.12），不要填百分数。",
    ),
    "table_depth": Text(
        "Table A.1 states no unit or depth. Its values resemble IPCC's in t C/hm² to 30 cm and are "
        "read so, although the standard defines the pool to 100 cm.",
        "表 A.1 未注明单位和深度。其数值与 IPCC 0–30 cm 的缺省值（t C/hm²）相近，系统按此理解，"
        "而该标准定义的碳库深度为 100 cm。",
    ),
    "table_clays": Text(
        "The two clay columns of Table A.1 look exchanged against IPCC's, where 2:1 clays hold more "
        "carbon. The printed values are used.",
        "表 A.1 的两列粘土矿物与 IPCC 相比似乎互换了（IPCC 中 2:1 型更高）。系统仍采用印刷值。",
    ),
    "short_period": Text(
        "The period is {years} years. The change is still divided by 20, the time that the factors "
        "take to act in full.",
        "核算期为 {years} 年，碳库变化量仍除以 20 年，即库变化因子完全起效所需的时间。",
    ),
}
