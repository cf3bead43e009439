"""Reading logger files. These are part of the area `flux`."""

from monitoring.text import Text

MESSAGES = {
    "option": Text("Use {flags}", "请使用 {flags}"),
    "in_file": Text("{file}: {problem}", "{file}：{problem}"),
    "nothing_to_read": Text(
        "There is no table in this file. An archive must hold .csv, .txt, .dat, .81x, .nc or workbook files.",
        "文件中没有表格。压缩包内应有 .csv、.txt、.dat、.81x、.nc 文件或工作簿。",
    ),
    "no_worksheet": Text(
        "There is no worksheet “{name}”. Choose one of: {names}.",
        "没有名为“{name}”的工作表，请从中选择：{names}。",
    ),
    "no_flux_column": Text(
        "No CO₂ flux or weather column was recognised among: {headers}. Say which columns hold the flux and "
        "the time.",
        "未能从这些列中识别出 CO₂ 通量或气象要素：{headers}。请指定通量列和时间列。",
    ),
    "no_time_column": Text(
        "No date and time were recognised among: {headers}. Say which columns hold them.",
        "未能从这些列中识别出日期和时间：{headers}。请指定时间列。",
    ),
    "unknown_role": Text(
        "A column cannot be read as “{role}”. Choose one of: {roles}.",
        "不能把列指定为“{role}”，请从中选择：{roles}。",
    ),
    "no_records": Text(
        "There are no records under the header. Export the data again.", "表头下面没有记录，请重新导出数据。"
    ),
    "header_changes": Text(
        "A different header starts here. Split the file at this row and add both parts.",
        "从这一行起换了表头。请在此处把文件拆成两个，分别上传。",
    ),
    "too_long": Text(
        "The table is too long to read at once. Split it by year.", "表格太长，无法一次读取。请按年份拆分。"
    ),
    "too_many_cells": Text(
        "This row has more cells than the {expected} headers, so its values may be in the wrong columns. "
        "Look for a stray separator, or two rows run together.",
        "这一行的单元格多于 {expected} 个列名，数值可能错位。请检查是否多了分隔符，或两行连在了一起。",
    ),
    "too_many_chambers": Text(
        "The chamber column has more than {limit} different values. Say which column names the chamber.",
        "箱号列有 {limit} 个以上不同的值。请指定哪一列是箱号。",
    ),
    "not_a_number": Text(
        "This is neither a number nor a known code for a missing value. Correct it or empty the cell.",
        "既不是数值，也不是已知的缺测标记。请更正或清空该单元格。",
    ),
    "decimal_mark": Text(
        "The comma may be a decimal mark or separate thousands. State the decimal mark.",
        "无法判断逗号是小数点还是千位分隔符。请指定小数点符号。",
    ),
    "bad_time": Text(
        "This is not a valid date or time. Write it like 2024-07-01 13:30, or delete the row.",
        "不是有效的日期或时间。请写成 2024-07-01 13:30 的形式，或删除该行。",
    ),
    "rounded_stamp": Text(
        "A spreadsheet has rounded the time stamps, "
        "and their last digits are lost. Use the original file, or "
        "format the column as a number without decimals before saving.",
        "时间戳被电子表格改成了科学计数法，末几位已丢失。请使用原始文件，"
        "或在保存前把该列设为不带小数的数值格式。",
    ),
    "date_order": Text(
        "Day and month could be either way round. State their order.",
        "无法判断日和月的先后。请指定日期顺序。",
    ),
    "far_time": Text(
        "The records span more than 50 years. Look for a mistyped year or a reset clock.",
        "记录跨越 50 年以上。请检查年份是否写错，或时钟是否曾被重置。",
    ),
    "bad_step": Text(
        "Records are {step_min} min apart. "
        "The step must be from {low} to {high} min and divide a day evenly. "
        "Use the half-hourly or hourly file, and check the time columns.",
        "记录间隔为 {step_min} min。间隔应在 {low}～{high} min 之间且能整除一天。"
        "请使用半小时或小时数据，并核对时间列。",
    ),
    "no_unit": Text(
        "The file does not give the unit of the flux, and it is never guessed. State it: {units}.",
        "文件没有给出通量单位，系统不作猜测。请指定单位：{units}。",
    ),
    "unknown_unit": Text(
        "The unit “{unit}” is unknown or ambiguous. State one of these: {units}.",
        "单位“{unit}”无法识别或有歧义。请从中指定：{units}。",
    ),
    "no_year": Text(
        "The file gives days and times, but the year is missing. State the year of its first record.",
        "文件中有日和时刻，但缺少年份。请指定第一条记录的年份。",
    ),
    "several_sites": Text(
        "“{column}” tells apart records of different sites or systems ({names}), which must not be blended. "
        "Choose the one to read. If they are all from this station, say that the column is to be ignored.",
        "“{column}”列区分了不同站点或系统的记录（{names}），不能混在一起。请选择要读取的一个；"
        "若都是本站的记录，请指定忽略该列。",
    ),
    "minute_unread": Text(
        "Several records share each hour, and “{column}” ({names}), which was not read, looks like their minute. "
        "They are not conflicts. Say that this column is the minute.",
        "每个整点有多条记录，未读取的“{column}”列（{names}）像是它们的分钟。这不是数值冲突，请把该列指定为“分”。",
    ),
    "nothing_selected": Text(
        "No row has the value that was chosen. Check its spelling.", "没有一行符合所选的值，请核对写法。"
    ),
    "flag_scale": Text(
        "It is open which values of “{column}” mark a bad record. State its scale: {scales:term}.",
        "无法判断“{column}”列的哪些值表示质量差。请指定其分级：{scales:term}。",
    ),
    "netcdf_time": Text(
        "This netCDF file has no variable “time” in units such as “seconds since 2024-01-01” on the standard "
        "calendar. Export it as CSV, with a date and time in each row.",
        "该 netCDF 文件没有按公历、以“seconds since 2024-01-01”之类为单位的 time 变量。请导出为每行带日期和时间的 CSV。",
    ),
    "netcdf_grid": Text(
        "This netCDF file has no variable with one value for each time. Extract the station's own series first.",
        "该 netCDF 文件没有每个时刻一个值的变量。请先提取本站的时间序列。",
    ),
    "not_as_frozen": Text(
        "The table is not where the record of the file's reading says. Save its reading settings to read it afresh.",
        "表格与该文件的读取记录不符。请重新保存读取设置，再读取一次。",
    ),
    # Notes on a file that was read
    "in_files": Text(
        "{file} and {others} more file(s): {problem}", "{file} 及另外 {others} 个文件：{problem}"
    ),
    "flag_open": Text(
        "“{column}” looks like a flag of the flux (values {grades}), but its meaning is open, so it was not used. "
        "Bad or filled values may count as measured. Say whether it is a quality flag or marks filled values.",
        "“{column}”列像是通量的标志（取值 {grades}），但含义不明，未使用，质量差的值或插补值可能被算作实测。"
        "请指定它是质量标志还是插补标志。",
    ),
    "flag_scale_assumed": Text(
        "“{column}” has only grades 1 and 2. It was read on the scale 0–2, so grade 2 is removed. "
        "If its scale is 1–9, state that.",
        "“{column}”列只有 1 级和 2 级，已按 0～2 级读取，2 级被剔除。若为 1～9 级，请指定。",
    ),
    "looks_like": Text(
        "“{column}” was not read, but it looks like {role:term}, which is missing. If it is, say so.",
        "“{column}”列未读取，但它像是所缺的{role:term}。如果是，请指定。",
    ),
    "no_such_column": Text(
        "No file has a column “{column}”, so what was stated for it had no effect. Check its spelling. "
        "Columns not read: {headers}.",
        "文件中没有“{column}”列，对它的指定未起作用，请核对写法。未读取的列：{headers}。",
    ),
    "passed_over": Text(
        "These parts hold no table of records within the day and were not read: {names}.",
        "以下部分不是逐时段记录表，未读取：{names}。",
    ),
    "cut_off": Text(
        "The last row ({row}) is cut off and was left out.",
        "最后一行（第 {row} 行）不完整，未读取。",
    ),
    "short_rows": Text(
        "{count} row(s), first row {row}, have fewer cells than the rest. The last ones count as missing.",
        "有 {count} 行（首见第 {row} 行）的单元格少于其他行，行末缺少的按缺测处理。",
    ),
    "zone_written": Text(
        "Times are marked {zone} and were taken as written. If that is not local standard time, "
        "state a clock correction.",
        "时间带有时区标记 {zone}，已按所写时刻读取。若不是当地标准时，请填写时钟校正。",
    ),
    "no_month": Text(
        "No month was recognised, so “{column}” was read as the day of the year, and every record falls in "
        "January. If that is wrong, say which column holds the month.",
        "未识别出月份列，“{column}”列已按年积日读取，全部记录都在 1 月。如有误，请指定哪一列是月份。",
    ),
    "step_assumed": Text(
        "One time alone does not show the step. 30 min was assumed.",
        "只有一个时间，无法判断记录间隔，按 30 min 处理。",
    ),
    "stamps_look_like_starts": Text(
        "Times were taken as the end of each record, "
        "but they begin at 00:00 and stop one step before "
        "midnight. If they mark the start, say so.",
        "时间按时段结束读取，但它们始于 00:00、止于午夜前一个间隔。若表示时段开始，请注明。",
    ),
    "odd_durations": Text(
        "{count} record(s), first row {row}, do not last {step_min} min. Each was taken for the "
        "{step_min} min before its end.",
        "有 {count} 条记录（首见第 {row} 行）的时长不是 {step_min} min，均按结束前的 {step_min} min 计。",
    ),
    "off_grid": Text(
        "{count} record(s), first row {row}, fall between the regular times and were moved to the "
        "nearest. Records that then coincide are averaged.",
        "有 {count} 条记录（首见第 {row} 行）不在规则时刻上，已归入最近的时段；同一时段内取平均。",
    ),
    "several_fluxes": Text(
        "Columns {position} and {other} both hold a flux, with different values. "
        "Column {position} (“{column}”) was read.",
        "第 {position} 列和第 {other} 列都是通量且数值不同，读取的是第 {position} 列（“{column}”）。",
    ),
    "fuller_flux": Text(
        "“{column}” was read and has {count} value(s), but “{other}” has {other_count}. "
        "To use that one, say that it is the flux.",
        "读取的“{column}”列只有 {count} 个值，而“{other}”列有 {other_count} 个。如需改用，请把它指定为通量列。",
    ),
    "unit_of_format": Text(
        "The file gives no unit for “{column}”. It was read in {unit}, as the format prescribes. "
        "If it is in another, state that.",
        "文件没有给出“{column}”列的单位，已按该格式规定的 {unit} 读取。如为其他单位，请指定。",
    ),
    "midnight_moved": Text(
        "{count} row(s), first row {row}, come at the end of their day but read 00:00. They were taken as 24:00.",
        "有 {count} 行（首见第 {row} 行）排在当天最后，时刻却是 00:00，已按 24:00 读取。",
    ),
    "midnight_moved_back": Text(
        "{count} row(s), first row {row}, come at the start of their day but read 24:00. They were taken as 00:00.",
        "有 {count} 行（首见第 {row} 行）排在当天最前，时刻却是 24:00，已按 00:00 读取。",
    ),
    "dates_swapped": Text(
        "A spreadsheet has swapped day and month in {count} cell(s) of “{column}”, those up to the 12th. "
        "They were swapped back. Check the period, or use the original file.",
        "“{column}”列有 {count} 个单元格（每月 12 日及以前）的日和月被电子表格对调，已还原。请核对时段，或使用原始文件。",
    ),
    "unheaded_cells": Text(
        "From row {row}, rows have more cells than the {expected} headers. "
        "Check that each value stands under its own header.",
        "从第 {row} 行起，各行的单元格多于 {expected} 个列名。请核对数值与列名是否对齐。",
    ),
    "missing_codes": Text(
        "{count} value(s) of {codes} in “{column}” were taken as missing.",
        "“{column}”列中 {count} 个 {codes} 按缺测处理。",
    ),
    "no_fill_flag": Text(
        "“{column}” is a filled series but its QC column is absent, so filled values count as "
        "measured and the measured share is too high. Use the file with that column.",
        "“{column}”是已插补的序列，但缺少对应的 QC 列，插补值被算作实测，实测占比偏高。请使用带该列的文件。",
    ),
    "unit_disagrees": Text(
        "“{column}” is marked {written}, which was used instead of the stated {stated}. "
        "To overrule the file, state the unit for that column.",
        "“{column}”列标注的单位是 {written}，已按此读取，而非指定的 {stated}。"
        "如需改用，请为该列单独指定单位。",
    ),
    "unit_inferred": Text(
        "The values of “{column}” are only possible in {unit}, and were read so.",
        "“{column}”列的数值只可能以 {unit} 为单位，已按此读取。",
    ),
    "driver_unit_unknown": Text(
        "“{column}” was not used because its unit is unknown. State one of: {units}.",
        "“{column}”列单位不明，未使用。请指定单位：{units}。",
    ),
    "text_in_driver": Text(
        "{count} cell(s) of “{column}”, first in row {row}, are not numbers and were taken as missing.",
        "“{column}”列有 {count} 个单元格（首见第 {row} 行）不是数值，按缺测处理。",
    ),
    "impossible_driver": Text(
        "{count} impossible value(s) of “{column}” were taken as missing.",
        "“{column}”列有 {count} 个不可能的值，按缺测处理。",
    ),
}
