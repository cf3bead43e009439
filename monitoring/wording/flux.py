"""Towers and chambers: what stops a result, and what a reader of one should know."""

from collections.abc import Sequence

from monitoring.sheets.flux.flags import SCALES as FLAG_SCALES
from monitoring.text import Text
from monitoring.wording import flux_files

TERMS = {
    "nee": Text("NEE", "NEE"),
    "storage": Text("storage term", "储存项"),
    "flagged": Text("quality flag", "质量标志"),
    "publisher_qc": Text("gap-filling flag", "插补标志"),
    "rg": Text("global radiation", "总辐射"),
    "par": Text("photosynthetically active radiation", "光合有效辐射"),
    "tair": Text("air temperature", "气温"),
    "vpd": Text("vapour pressure deficit", "饱和水汽压差"),
    "rh": Text("relative humidity", "相对湿度"),
    "ustar": Text("u*", "摩擦风速 u*"),
    "flag": Text("bad quality flag", "质量标志为差"),
    "range": Text("out of range", "超出合理范围"),
    "stuck": Text("identical values", "连续相同值"),
    "excluded": Text("excluded period", "人工剔除时段"),
    "calm": Text("low turbulence", "湍流不足"),
    "spike": Text("spike", "野点"),
    "publisher_filled": Text("filled by the publisher", "发布方的插补值"),
    **{key: Text(f"{key} ({name.en})", f"{key}（{name.zh}）") for key, name in FLAG_SCALES.items()},
}
# One choice of processing, made the other way
CHOICES = {
    "ustar_5": Text("Low u* threshold (5%)", "u* 阈值取 5%分位"),
    "ustar_95": Text("High u* threshold (95%)", "u* 阈值取 95%分位"),
    "oneflux": Text("ONEFlux's u* rule", "ONEFlux 的 u* 规则"),
    "night": Text("u* filter at night only", "仅夜间作 u* 过滤"),
    "no_ustar": Text("No u* filter", "不作 u* 过滤"),
    "estimated_ustar": Text("Estimated u* threshold", "采用估算的 u* 阈值"),
    "spikes": Text("Spikes removed", "剔除野点"),
    "no_spikes": Text("Spikes kept", "保留野点"),
    "no_range": Text("No range screen", "不限合理范围"),
    "flags": Text("Bad flags removed", "剔除质量差的记录"),
    "no_flags": Text("Bad flags kept", "保留质量差的记录"),
    "storage": Text("With the storage term", "计入储存项"),
    "no_storage": Text("Without the storage term", "不计储存项"),
    "refill": Text("Refilled", "重新插补"),
    "as_published": Text("As published", "按发布值"),
    "no_exclusions": Text("Excluded periods kept", "保留剔除时段"),
    "no_frozen": Text("Without frozen uptake", "扣除冰冻日吸收"),
}

SCALES = {
    "years": Text("Year", "年"),
    "seasons": Text("Season", "季节"),
    "months": Text("Month", "月"),
    "days": Text("Day", "日"),
}
TABLE_1 = {
    "nee_g_c_m2": Text("NEE (g C/m²)", "NEE (g C/m²)"),
    "csr_g_c_m2": Text("CSR (g C/m²)", "CSR (g C/m²)"),
    "nee_g_co2_m2": Text("NEE (g CO₂/m²)", "NEE (g CO₂/m²)"),
    "csr_g_co2_m2": Text("CSR (g CO₂/m²)", "CSR (g CO₂/m²)"),
    "efflux_g_c_m2": Text("Efflux (g C/m²)", "排放量 (g C/m²)"),
    "gpp_g_c_m2": Text("GPP (g C/m²)", "GPP (g C/m²)"),
    "reco_g_c_m2": Text("Reco (g C/m²)", "Reco (g C/m²)"),
    "measured_share": Text("Measured share", "实测占比"),
    "coverage": Text("Coverage", "覆盖率"),
}
_SEASONS = {
    "MAM": Text("Mar–May {year}", "{year} 年 3—5 月"),
    "JJA": Text("Jun–Aug {year}", "{year} 年 6—8 月"),
    "SON": Text("Sep–Nov {year}", "{year} 年 9—11 月"),
    "DJF": Text("Dec {before}–Feb {year}", "{before} 年 12 月—次年 2 月"),
}


def season_name(label: str) -> Text:
    """`2024-DJF` in words."""
    year, season = label.split("-")
    return Text(*(words.format(year=year, before=int(year) - 1) for words in _SEASONS[season]))


def conclusion(year: str, csr_g_c_m2: float | None, ci95_g_c_m2: Sequence[float] | None) -> Text:
    """What a year's rate means, without its figures. Empty if there is no rate."""
    if csr_g_c_m2 is None:
        return Text("", "")
    if ci95_g_c_m2 and ci95_g_c_m2[0] <= 0 <= ci95_g_c_m2[1]:
        return Text(
            f"In {year} the grassland cannot be told from carbon neutral: the 95% interval includes zero.",
            f"{year} 年该草地的碳收支接近平衡，95%置信区间包含 0，不能判定为碳汇或碳源。",
        )
    if csr_g_c_m2 > 0:
        return Text(f"In {year} the grassland was a carbon sink.", f"{year} 年该草地表现为碳汇。")
    return Text(f"In {year} the grassland was a carbon source.", f"{year} 年该草地表现为碳源。")


MESSAGES = {
    **flux_files.MESSAGES,
    "nothing_done": Text("Tick what was done, or describe it here.", "请勾选完成的工作，或在此说明。"),
    "system_fixed": Text(
        "The station already has data files, "
        "so it cannot change between tower and chambers. Add a new station.",
        "本站已有数据文件，不能在涡度相关和箱式之间更改。请新建观测站。",
    ),
    "threshold_needed": Text(
        "Enter the threshold, or choose another filter.", "请填写阈值，或改选其他过滤方式。"
    ),
    "threshold_unused": Text(
        "A threshold applies only with “Use a stated threshold”. Choose that, or empty this field.",
        "只有选择“使用指定阈值”时阈值才起作用。请改选该项，或清空此栏。",
    ),
    "period_order": Text("The end must come after the start.", "结束时间必须晚于开始时间。"),
    "period_elsewhen": Text(
        "This period lies outside {year}. Check the dates.", "该时段不在 {year} 年内，请核对日期。"
    ),
    "no_flux_files": Text("Upload a file with this year's fluxes.", "请上传含有本年通量的数据文件。"),
    "not_processed": Text(
        "The figures are not yet up to date with the files and settings. Wait for the processing to finish, "
        "or correct what stopped it.",
        "结果尚未按最新的文件和设置更新。请等待处理完成；若处理未完成，请先排除原因。",
    ),
    "file_locked": Text(
        "This file is part of {years}, which is submitted or approved. Withdraw or reopen that year first.",
        "该文件已用于 {years} 年的数据集，且该年已提交或已批准。请先撤回或重新打开该年。",
    ),
    "year_held": Text(
        "{years} is submitted or approved, so this file's new values for it were not added. "
        "Withdraw or reopen that year, then merge the file again.",
        "{years} 年的数据集已提交或已批准，本文件中该年的新数据未合并。"
        "请撤回或重新打开该年，再重新合并本文件。",
    ),
    "year_repeated": Text(
        "{years} was submitted or approved, and this file adds nothing to its values, so it is not part of that "
        "year. It is merged by itself if a file is taken out of the year.",
        "合并时 {years} 年的数据集已提交或已批准，本文件对该年没有新增数据，故未计入该年。"
        "该年如有文件被停用或删除，本文件会自动重新合并。",
    ),
    "files_waiting": Text(
        "{count} file(s) with records of this year are not merged, and these figures leave them out. Before the "
        "year is approved, settle each under “Files not merged”, or mark it as not in use.",
        "有 {count} 个含本年记录的文件尚未合并，本年结果不含其数据。批准前请在“未合并的文件”中逐个处理，或将其停用。",
    ),
    "earlier_unreadable": Text(
        "A file that is already part of {year} can no longer be read. Correct its reading settings or mark it as "
        "not in use, then merge this file again.",
        "{year} 年已合并的文件中有一个现在无法读取。请先修改该文件的读取设置或将其停用，再重新合并本文件。",
    ),
    "read_like": Text(
        "The file has the same columns as {file}, so the reading settings of that file were used.",
        "本文件的列与 {file} 相同，已沿用该文件的读取设置。",
    ),
    "weather_file": Text(
        "No flux column was found, so the file was merged as weather. "
        "If it has one, choose it in the reading "
        "settings.",
        "未找到通量列，本文件按气象数据合并。如果其中有通量列，请在读取设置中指定。",
    ),
    "empty_values": Text(
        "Every value in the file is missing. Check the file.", "文件中的值全部缺测，请核对文件。"
    ),
    "future_records": Text(
        "The file has fluxes up to {time}, which is in the future. Check the logger's clock and the order of "
        "day and month.",
        "文件中的通量记录到 {time}，晚于当前时间。请核对采集器时钟和日期顺序。",
    ),
    "bad_upload": Text(
        "{file} is empty or larger than {limit_mb} MB. Check the file; zip a large one or split it by year.",
        "{file} 是空文件或超过 {limit_mb} MB。请核对文件；大文件可压缩或按年份拆分。",
    ),
    "column_twice": Text("This column is already chosen for something else.", "该列已被指定为其他要素。"),
    "no_calibration": Text(
        "The maintenance log shows no calibration of the gas analyser in this year. "
        "The standard asks for one "
        "a year.",
        "维护记录中没有本年度红外分析仪的标定记录；规程要求每年标定一次。",
    ),
    "conflicts": Text(
        "{count} records are given twice with different values. Decide whether to keep the earlier value, "
        "replace it or drop both.",
        "有 {count} 条记录重复且数值不同。请决定保留先前的值、采用后来的值，还是都不采用。",
    ),
    "conflict": Text(
        "{time}, {quantity:term}: {earlier:.6g} in {earlier_file}, {later:.6g} in {later_file}.",
        "{time}，{quantity:term}：{earlier_file} 中为 {earlier:.6g}，{later_file} 中为 {later:.6g}。",
    ),
    "conflicts_decided": Text(
        "{count} records were given twice with different values, and were settled as decided for their file.",
        "有 {count} 条记录重复且数值不同，已按对该文件作出的决定处理。",
    ),
    "towers_and_chambers": Text(
        "Of {first} and {second}, one is from a tower and one from chambers. Process them separately.",
        "{first} 和 {second} 分别来自涡度相关系统和箱式系统，请分开处理。",
    ),
    "chambers_at_tower": Text(
        "This is a chamber table, but the station is a tower. Add it to a chamber station.",
        "这是箱式法数据，而本站是涡度相关系统。请上传到箱式观测站。",
    ),
    "steps_differ": Text(
        "{first} has a record every {first_min} min and {second} every {second_min} min. "
        "Export both at the same step.",
        "{first} 的记录间隔为 {first_min} min，{second} 为 {second_min} min。请按相同间隔重新导出。",
    ),
    "nothing_in_year": Text(
        "The files hold no flux records of {year}. Add that year's file.",
        "文件中没有 {year} 年的通量记录，请上传该年的数据。",
    ),
    "weather_only": Text(
        "Only weather was found, so there is nothing to sum. Add the flux file, or say which column is the "
        "flux. Columns not used: {headers}.",
        "只找到气象数据，无法累加。请一并提供通量文件，或指定哪一列是通量。未使用的列：{headers}。",
    ),
    "weather_elsewhen": Text(
        "The weather file does not overlap the flux records in time, so it was of no use. Check its dates.",
        "气象文件与通量记录在时间上没有重叠，未能使用。请核对其日期。",
    ),
    "no_values": Text(
        "Every flux value is missing. Check that the right column was read.",
        "通量值全部缺测。请核对读取的列是否正确。",
    ),
    "coarse_step": Text(
        "Records are {step_min} min apart. The standard asks a tower for one at least every hour.",
        "记录间隔为 {step_min} min，而规程要求涡度相关法的监测频次不低于每 0.5～1 h 一次。",
    ),
    "vpd_derived": Text(
        "Vapour pressure deficit was derived from air temperature and relative humidity.",
        "饱和水汽压差由气温和相对湿度推算。",
    ),
    "rg_derived": Text(
        "Global radiation was derived from photosynthetically active radiation, at {factor} µmol per joule.",
        "总辐射由光合有效辐射推算（每焦耳 {factor} µmol）。",
    ),
    "no_driver": Text(
        "Missing: {drivers:term}. Gaps were filled from radiation and time of day alone. "
        "A weather file would improve them.",
        "缺少{drivers:term}，只按辐射和时刻插补。补充气象文件可提高插补质量。",
    ),
    "no_radiation": Text(
        "Missing: {drivers:term}. Gaps were filled from the time of day alone. "
        "A weather file would improve them.",
        "缺少{drivers:term}，只按相邻日期的同一时刻插补。补充气象文件可提高插补质量。",
    ),
    "no_storage": Text(
        "{count} records have no storage term and were used without it.",
        "有 {count} 条记录没有储存项，按原值使用。",
    ),
    "used_as_published": Text(
        "{count} values were already processed by their publisher and are used as they are, "
        "with no screening "
        "or u* filter. To process their measured values afresh, choose refill.",
        "有 {count} 个值已由发布方处理，按原样使用，不再筛选和作 u* 过滤。"
        "如需用其中的实测值重新处理，请选择重新插补。",
    ),
    "no_ustar": Text(
        "Friction velocity (u*) is missing for {years}, so calm nights were not filtered. "
        "Uptake may be overstated.",
        "{years} 年缺少摩擦风速（u*），未过滤夜间湍流不足的记录，固碳速率可能偏高。",
    ),
    "no_threshold": Text(
        "No u* threshold could be estimated, so calm nights were not filtered and uptake may be overstated. "
        "It takes at least 700 night records with flux, u*, air temperature and radiation. "
        "A threshold from another year at this station can be stated.",
        "无法估算 u* 阈值，未过滤夜间湍流不足的记录，固碳速率可能偏高。估算至少需要 700 条同时有通量、u*、"
        "气温和辐射的夜间记录；也可指定本站其他年份的阈值。",
    ),
    "threshold_borrowed": Text(
        "{years} gave no u* threshold and took the median of the other years.",
        "{years} 年无法估算 u* 阈值，采用其他年份的中位数。",
    ),
    "filtered_all_day": Text(
        "Without radiation, night cannot be told from day, so the u* filter was applied to all records.",
        "缺少辐射数据，无法区分昼夜，u* 过滤用于全部记录。",
    ),
    "ustar_gaps": Text(
        "{count} night records were removed because their u* is missing.",
        "有 {count} 条夜间记录因缺少 u* 被剔除。",
    ),
    "bootstrap_failed": Text(
        "Most resamples gave no u* threshold, so its uncertainty is unknown.",
        "多数重抽样得不到 u* 阈值，其不确定性未知。",
    ),
    "sign_reversed": Text(
        "Summer middays release carbon ({midday:.2f} µmol m⁻² s⁻¹) and nights take it up ({night:.2f}): "
        "the sign looks reversed. NEE must be negative for uptake. Check whether the column is NEP.",
        "夏季正午表现为碳释放（{midday:.2f} µmol m⁻² s⁻¹），夜间表现为碳吸收（{night:.2f}），符号可能相反。"
        "NEE 应以负值表示吸收，请核对该列是否为 NEP。",
    ),
    "range_matters": Text(
        "{count} value(s) beyond ±{limit:g} µmol m⁻² s⁻¹ were removed. Their NEE adds up to {total:.1f} g C/m², "
        "and gaps would have been filled from them too. Such values are nearly always instrument faults; "
        "if they are real, widen the range.",
        "已剔除 {count} 个超出 ±{limit:g} µmol m⁻² s⁻¹ 的值，其 NEE 合计 {total:.1f} g C/m²，"
        "若保留还会影响插补值。这类值多为仪器故障；如确属真实通量，请放宽合理范围。",
    ),
    "night_uptake": Text(
        "{count} night value(s) still show an uptake of over {limit:g} µmol m⁻² s⁻¹, which plants cannot cause. "
        "Their NEE adds up to {total:.1f} g C/m², so the rate may be overstated. "
        "Look at the series, then narrow the range or exclude those periods.",
        "仍有 {count} 个夜间值显示超过 {limit:g} µmol m⁻² s⁻¹ 的碳吸收，这不可能由植被造成。"
        "其 NEE 合计 {total:.1f} g C/m²，固碳速率可能偏高。请查看序列图，收窄合理范围或剔除相应时段。",
    ),
    "clock_off": Text(
        "Radiation is out of step with the sun in {months} month(s): in {first} daylight centres on "
        "{observed}, but solar noon is at {expected}. Check the logger's clock and the time zone.",
        "有 {months} 个月的辐射与太阳位置不符：{first} 的白昼中点在 {observed}，而太阳正午应在 {expected}。"
        "请核对采集器时钟和时区。",
    ),
    "clock_implausible": Text(
        "Radiation is out of step with the sun in {months} month(s): in {first} daylight centres on "
        "{observed}. Check the logger's clock and the time zone; records must be in local standard time.",
        "有 {months} 个月的辐射与太阳位置不符：{first} 的白昼中点在 {observed}。"
        "请核对采集器时钟和时区，记录应使用当地标准时。",
    ),
    "no_annual_total": Text(
        "{year} has no annual total: measured and filled records cover {percent:.1f}% of it. "
        "Gaps of more than "
        "60 days, and time before the first or after the last record, are not filled.",
        "{year} 年没有年总量：实测和插补记录只覆盖全年的 {percent:.1f}%。"
        "超过 60 天的缺测，以及首条记录之前、末条记录之后的时间不作插补。",
    ),
    "low_share": Text(
        "Less than half of the records are measured in {periods}. These totals rest mostly on filled values.",
        "{periods} 的实测记录不足一半，其总量主要依靠插补值。",
    ),
    "low_share_days": Text(
        "On {count} day(s), less than half of the records are measured.", "有 {count} 天的实测记录不足一半。"
    ),
    "few_nights": Text(
        "Only {percent:.1f}% of night records are measured, so respiration is poorly known.",
        "夜间记录中实测值只占 {percent:.1f}%，夜间呼吸的估计不可靠。",
    ),
    "dark_chambers": Text(
        "Dark chambers measure respiration. Their totals are an efflux, not a sequestration rate.",
        "暗箱测得的是呼吸，其总量为排放量，不是固碳速率。",
    ),
    "chambers_unstated": Text(
        "No sequestration rate is given until you state that the chambers are transparent. "
        "Dark chambers measure respiration alone.",
        "须说明箱体为透明箱才能给出固碳速率；暗箱只能测得呼吸。",
    ),
    "one_chamber": Text("With one chamber, the interval is unknown.", "只有一个箱体，置信区间未知。"),
    "chambers_vary": Text(
        "On {count} day(s), not all {chambers} chambers cover the whole day. "
        "Those days are the mean of the rest.",
        "有 {count} 天不是全部 {chambers} 个箱体都覆盖全天，这些天取其余箱体的平均值。",
    ),
    "conflicts_wholesale": Text(
        "Nearly every repeated record differs. Before deciding, check that the files are from one station, "
        "in one unit and on one clock: to keep or replace values would blend them.",
        "重复的记录几乎全都不同。决定之前请核对这些文件是否来自同一观测站、单位和时钟是否一致，否则保留或替换都会把它们混在一起。",
    ),
    "unit_doubted": Text(
        "{count} of {valid} values are beyond ±{limit:g} µmol m⁻² s⁻¹, so the unit of the flux is probably wrong: "
        "mg read as g, say. Check it and state the right one. Do not use these totals.",
        "{valid} 个值中有 {count} 个超出 ±{limit:g} µmol m⁻² s⁻¹，通量单位很可能有误（例如把 mg 当作 g）。"
        "请核对并指定正确的单位；目前的总量不可使用。",
    ),
    "refill_implied": Text(
        "The publisher has already filled this series. To apply the threshold, rule or range that was stated, "
        "only its measured values were kept, and processed afresh.",
        "该序列已由发布方插补。为应用所指定的阈值、规则或范围，只保留其中的实测值并重新处理。",
    ),
    "ustar_gaps_all_day": Text(
        "{count} records were removed because their u* is missing.", "有 {count} 条记录因缺少 u* 被剔除。"
    ),
    "gap_unfilled": Text(
        "From {start} to {end} ({days} days), no day has 4 hours of values. That gap is not filled.",
        "{start} 至 {end}（{days} 天）没有一天的有效值达到 4 小时，该段缺测不作插补。",
    ),
    "long_gaps": Text(
        "{count} gap(s) of a week or more were filled; the longest has {days} days, from {start}. "
        "The interval includes their error.",
        "有 {count} 段不短于 7 天的缺测已插补，最长的自 {start} 起共 {days} 天；其误差已计入置信区间。",
    ),
    "frozen_uptake": Text(
        "In {year}, {days} frozen day(s), which never pass 0 °C, show an uptake of {uptake:.1f} g C/m². "
        "Plants cannot cause that; the heating of an open-path sensor can. The rate may be overstated by as much "
        "or more. Check whether the fluxes were corrected for sensor heating.",
        "{year} 年有 {days} 个冰冻日（全天不高于 0 ℃）合计吸收 {uptake:.1f} g C/m²。这不可能由植被造成，"
        "多因开路分析仪自身发热，固碳速率可能因此偏高。请核对通量是否作过仪器加热校正。",
    ),
    "partition_place": Text(
        "To split NEE, night is told by the sun. State the station's latitude, longitude and time zone.",
        "拆分 NEE 须按太阳位置判断夜间。请给出观测站的纬度、经度和时区。",
    ),
    "partition_towers": Text(
        "Only a tower's NEE is split into photosynthesis and respiration.",
        "只有涡度相关系统的 NEE 才拆分为光合与呼吸。",
    ),
    "partition_needs": Text(
        "NEE was not split into photosynthesis and respiration, for lack of {drivers:term}. Add a weather file.",
        "缺少{drivers:term}，未把 NEE 拆分为光合与呼吸。请补充气象文件。",
    ),
    "no_partition": Text(
        "NEE was not split into photosynthesis and respiration: fewer than three fortnights show how night "
        "respiration depends on temperature.",
        "能确定夜间呼吸与温度关系的时间窗不足 3 个，未把 NEE 拆分为光合与呼吸。",
    ),
    "cleaning_lapsed": Text(
        "Cleaning fell short of clause 4.1.4 (every 2 weeks in the growing season, every 4 outside it) {count} "
        "time(s). The log shows none for {days} days, from {start} to {end}.",
        "有 {count} 次清洁间隔超过规程 4.1.4 的要求（生长季 2 周、非生长季 4 周）；最长的为 {start} 至 {end}，共 {days} 天。",
    ),
    "no_vegetation_survey": Text(
        "When this was calculated, the site had no approved vegetation survey of {year}. Clause 4.2.3 asks for one "
        "a year where the rate is also to be found from stocks.",
        "计算时该样地没有 {year} 年已批准的植被调查。如同时采用库差法，规程 4.2.3 要求每年调查一次。",
    ),
}
