"""Files that cannot be read, and what the reader left out."""

from monitoring.text import Text

MESSAGES = {
    "too_large": Text(
        "The file is larger than {limit_mb} MB. Split it, or save a workbook as CSV.",
        "文件超过 {limit_mb} MB。请拆分文件，或将工作簿另存为 CSV。",
    ),
    "unpacks_too_large": Text(
        "The file unpacks to more than {limit_mb} MB. Split it, or save it as CSV.",
        "文件解压后超过 {limit_mb} MB。请拆分文件，或另存为 CSV。",
    ),
    "too_many_cells": Text(
        "More than {limit:,} cells are in use. Delete stray cells far from the table, or split the file.",
        "已用单元格超过 {limit:,} 个。请删除远离表格的多余单元格，或拆分文件。",
    ),
    "too_many_rows": Text(
        "The table has more than {limit:,} rows. Split it into several files.",
        "表格超过 {limit:,} 行。请拆分为多个文件。",
    ),
    "too_many_worksheets": Text(
        "The workbook has more than {limit} worksheets. Copy the table into a new one.",
        "工作簿的工作表超过 {limit} 个。请将表格复制到新的工作簿。",
    ),
    "long_line": Text(
        "This row is too long to belong to a table. Check that this is the right file.",
        "此行过长，不像表格数据。请确认文件是否选对。",
    ),
    "other_format": Text(
        "This is a {format} file. Open the table in Excel or WPS and save it as XLSX or CSV.",
        "这是 {format} 文件。请用 Excel 或 WPS 打开表格，另存为 XLSX 或 CSV。",
    ),
    "not_a_table": Text(
        "This is not a spreadsheet or a text table. Use XLSX, XLS, ODS, CSV or TSV.",
        "这不是电子表格或文本表格。请使用 XLSX、XLS、ODS、CSV 或 TSV 文件。",
    ),
    "empty_file": Text("The file is empty. Check that it was saved.", "文件是空的。请确认已保存内容。"),
    "damaged": Text(
        "The file is damaged or incomplete. Open it in Excel or WPS and save it again.",
        "文件已损坏或不完整。请用 Excel 或 WPS 打开后重新保存。",
    ),
    "encrypted": Text(
        "The file has a password. Save a copy without one.", "文件设有密码。请另存一份不带密码的副本。"
    ),
    "unknown_encoding": Text(
        "“{encoding}” is not a text encoding. Try utf-8, gb18030 or cp1252.",
        "“{encoding}”不是文本编码。可尝试 utf-8、gb18030 或 cp1252。",
    ),
    "undecodable": Text(
        "This line is not valid {encoding} text. Save the file as XLSX or UTF-8 CSV, or state its "
        "encoding (--encoding).",
        "此行不是有效的 {encoding} 文本。请另存为 XLSX 或 UTF-8 CSV，或指定编码（--encoding）。",
    ),
    "bad_quotes": Text(
        "A quotation mark in this row is not closed, or text follows it. Remove it, or save the file "
        "again from a spreadsheet.",
        "此行的引号未闭合，或引号后还有文字。请删去引号，或用表格软件重新保存。",
    ),
    "no_such_worksheet": Text(
        "There is no worksheet “{name}”. Choose from: {names}.", "没有名为“{name}”的工作表。可选：{names}。"
    ),
    "several_worksheets": Text(
        "Several worksheets hold “{title}”: {names}. Choose one (--worksheet NAME), or all of them "
        "(--worksheet '*').",
        "多个工作表都含有“{title}”：{names}。请选择其中一个（--worksheet 名称），或全部读取（--worksheet '*'）。",
    ),
    "no_header": Text(
        "No header of “{title}” was found. It needs the columns {needed}. Rename the headers, or map them"
        " (--column HEADER=KEY).",
        "未找到“{title}”的表头，需要这些列：{needed}。请修改表头，或指定各列的含义（--column 表头=列名）。",
    ),
    "no_rows": Text(
        "There are no data under the header. Fill in the table and save it.", "表头下没有数据。请填写后保存。"
    ),
    "missing_column": Text(
        "The column “{name}” ({key}) is missing. Add it, or map the header that holds it (--column "
        "HEADER={key}).",
        "缺少“{name}”列（{key}）。请添加该列，或指定对应的表头（--column 表头={key}）。",
    ),
    "repeated_column": Text(
        "This column and “{other}” both give {name}. Say which to read, or ignore one (--column @LETTER=).",
        "此列与“{other}”都表示{name}。请指明读取哪一列，或忽略其中一列（--column @列字母=）。",
    ),
    "unknown_target": Text(
        "“{target}” is not a column of this sheet. Choose from: {keys}.",
        "“{target}”不是本表的列。可选：{keys}。",
    ),
    "unknown_unit": Text(
        "“{unit}” is not a unit of this column ({units}). Correct the header, or state the unit "
        "(--column-unit HEADER=UNIT).",
        "“{unit}”不是此列可用的单位（{units}）。请修改表头，或指定单位（--column-unit 表头=单位）。",
    ),
    "unknown_value_unit": Text(
        "“{unit}” is not a unit of this column ({units}). Convert the value.",
        "“{unit}”不是此列可用的单位（{units}）。请换算后填写。",
    ),
    "other_basis": Text(
        "This column is measured on another basis than “{name}”, such as fresh for dry, or by mass for by"
        " volume. Convert it and correct the header, or leave the column out (--column HEADER=).",
        "此列与“{name}”的计量基准不同（如鲜重与干重、质量比与体积比）。请换算后修改表头，"
        "或不读取此列（--column 表头=）。",
    ),
    "other_header": Text(
        "This looks like a second header, with other columns or units than the one in row {row}. Move the"
        " table under it to a worksheet or file of its own.",
        "此行像是另一个表头，其列或单位与第 {row} 行的表头不同。请把它和下面的数据移到单独的工作表或文件。",
    ),
    "above_header": Text(
        "This looks like data, but stands above the header in row {row}. Move it below the header, or"
        " delete it.",
        "此行像是数据，却位于第 {row} 行的表头之上。请移到表头下方，或删除此行。",
    ),
    "ditto": Text(
        "A ditto mark is not a code or a name. Write the value out.",
        "“同上”之类的记号不能作为编号或名称。请写出具体内容。",
    ),
    "hidden_rows": Text(
        "Hidden or filtered rows were read too ({count}): {rows}. Delete those that should not count.",
        "有 {count} 行被隐藏或筛选，同样已读取：第 {rows} 行。不应计入的行请删除。",
    ),
    "two_units": Text(
        "The column is given two units: {units}. Keep the right one.",
        "此列有两个不同的单位：{units}。请只保留正确的一个。",
    ),
    "unit_needed": Text(
        "The column has no unit, and could be in any of: {units}. Add the unit to the header, or state it"
        " (--column-unit {key}=UNIT).",
        "此列没有单位，可能是：{units}。请在表头注明单位，或指定单位（--column-unit {key}=单位）。",
    ),
    "extra_cells": Text(
        "The row has {cells} cells under {headers} headers. Look for a comma inside a value, or add the "
        "missing header.",
        "此行有 {cells} 个单元格，表头只有 {headers} 个。请检查数值或文字中是否多了逗号，或补上表头。",
    ),
    "empty_cell": Text(
        "A value is required, even if it repeats the one above. Fill it in, or delete the row.",
        "此处必须填写（与上一行相同也要写出）。请补填，或删除此行。",
    ),
    "not_a_number": Text(
        "This is not a number. Enter one measured value, or leave the cell empty.",
        "这不是数值。请填写一个实测值，或留空。",
    ),
    "not_whole": Text("This must be a whole number. Correct it.", "此处应为整数，请更正。"),
    "infinite": Text(
        "This is not a finite number. Enter the measured value, or leave the cell empty.",
        "不是有限的数值。请填写实测值，或留空。",
    ),
    "censored": Text(
        "A value beyond a detection limit is not a measurement. Enter the number to use, or leave the "
        "cell empty.",
        "低于检出限或超出量程的结果不是实测值。请填写要采用的数值，或留空。",
    ),
    "decimal_mark": Text(
        "This could be {first} or {second}. Write it without a thousands separator, or state the decimal "
        "mark (--decimal).",
        "可能是 {first}，也可能是 {second}。请去掉千位分隔符，或指定小数点符号（--decimal）。",
    ),
    "not_a_range": Text(
        "This is not a depth range. Write its top and bottom, as in 0-10.",
        "这不是深度范围。请写明上限和下限，如 0-10。",
    ),
    "depth_became_date": Text(
        "The spreadsheet has turned this depth into a date. Format the column as text and type the depth "
        "again, as in 5-10cm.",
        "表格软件把此深度变成了日期。请将该列设为文本格式后重新输入，如 5-10cm。",
    ),
    "number_became_date": Text(
        "This is a date where a number belongs. Format the cell as a number and type the value again.",
        "此处应为数值，却是日期。请将单元格设为数值格式后重新输入。",
    ),
    "code_became_date": Text(
        "The spreadsheet has turned this text into a date. Format the column as text and type it again.",
        "表格软件把此文字变成了日期。请将该列设为文本格式后重新输入。",
    ),
    "not_a_coordinate": Text(
        "This is not a coordinate. Write it as 43.5512 or 43°33′04″.",
        "这不是坐标。请写成 43.5512 或 43°33′04″。",
    ),
    "wrong_axis": Text(
        "The hemisphere belongs to the other axis. Check whether latitude and longitude are exchanged.",
        "方位与此项不符。请检查经度和纬度是否填反。",
    ),
    "not_a_date": Text(
        "This is not a whole, possible date. Write it as 2025-08-01.",
        "这不是完整有效的日期。请写成 2025-08-01。",
    ),
    "short_year": Text(
        "With a two-digit year the order is unclear. Write the date as 2025-08-01, or state the order "
        "(--date-order).",
        "年份只有两位，无法判断年月日顺序。请写成 2025-08-01，或指定日期顺序（--date-order）。",
    ),
    "date_order": Text(
        "This could be {first} or {second}. Write the year first, or state the order of day and month "
        "(--date-order).",
        "可能是 {first}，也可能是 {second}。请把年份写在最前，或指定日、月顺序（--date-order）。",
    ),
    "other_date_order": Text(
        "This date is impossible in the stated order of day and month. Write it as 2025-08-01.",
        "按指定的日、月顺序，此日期不存在。请写成 2025-08-01。",
    ),
    "not_a_choice": Text(
        "This is not an allowed value. Write one of: {choices}.", "不在可选范围内。请改为：{choices}。"
    ),
    "not_yes_or_no": Text("Write yes or no.", "请填写“是”或“否”。"),
    "uncalculated": Text(
        "The formula has no stored value. Open the file in Excel or WPS, let it calculate and save it, or"
        " type the value.",
        "公式没有保存计算结果。请用 Excel 或 WPS 打开，计算后保存，或直接填写数值。",
    ),
    "formula_error": Text(
        "The formula gives an error. Repair it, or type the value.",
        "公式计算出错。请修正公式，或直接填写数值。",
    ),
    "merged_across": Text(
        "One merged cell covers several columns. Unmerge it and give each column its own value.",
        "一个合并单元格跨了多列。请取消合并，分别填写各列。",
    ),
    "merged_down": Text(
        "One merged cell covers rows {first} to {last}, so its area would count once for each. Unmerge it "
        "and give each row its own area.",
        "一个合并单元格跨了第 {first}～{last} 行，这一面积会被每行各计一次。请取消合并，分别填写各行的面积。",
    ),
    "conflict": Text(
        "Row {row} is the same record but gives {other}. Correct or delete one of them.",
        "第 {row} 行是同一条记录，但值为 {other}。请更正或删除其中一行。",
    ),
    "stopped": Text(
        "Reading stopped here because of the number of problems. Correct those above first.",
        "问题过多，读到此处已停止。请先更正以上问题。",
    ),
    "left_out": Text(
        "Records left out whole because of bad cells ({count}, in {rows} rows): {names}.",
        "有 {count} 条记录（共 {rows} 行）因含有问题单元格而整条未读取：{names}。",
    ),
    "left_out_cause": Text(
        "Bad cells under “{column}” ({count}), in rows {rows}. The first: {why}",
        "“{column}”列有 {count} 个问题单元格（第 {rows} 行）。第一个：{why}",
    ),
    "same_cause": Text("The same in {count} rows: {rows}.", "共 {count} 行有同样的问题：第 {rows} 行。"),
    "ignored_columns": Text("These columns were not read: {headers}.", "以下各列未读取：{headers}。"),
    "converted": Text(
        "“{header}” was converted to {name} with the factor {factor:.4g}.",
        "“{header}”已按系数 {factor:.4g} 换算为{name}。",
    ),
    "skipped_rows": Text(
        "Rows taken for totals, remarks or signatures and not read ({count}): {rows}.",
        "有 {count} 行被视为合计、说明或签名，未读取：第 {rows} 行。",
    ),
    "duplicates": Text(
        "Rows that repeat an earlier row exactly and count once ({count}): {rows}.",
        "有 {count} 行与前面的行完全相同，只计一次：第 {rows} 行。",
    ),
    "respelt": Text(
        'Row {row}, {column}: "{code}" differs from "{other}" in row {other_row} only in case, character width '
        "or spaces, and the two were counted apart. If they are the same, write them alike and calculate again.",
        "第 {row} 行“{column}”：“{code}”与第 {other_row} 行的“{other}”只差大小写、全角半角或空格，已分开计算。"
        "如果指的是同一个，请统一写法后重新计算。",
    ),
    "unread_worksheets": Text(
        "These worksheets look like data but were not read, being hidden or short of columns: {names}.",
        "以下工作表像是数据，但因被隐藏或缺少必需的列而未读取：{names}。",
    ),
    "western_encoding": Text(
        "The text was read as Western European (Windows-1252). If names look wrong, state the encoding "
        "(--encoding).",
        "文本按西欧编码（Windows-1252）读取。如名称显示有误，请指定编码（--encoding）。",
    ),
    "unmatched_flag": Text(
        "{flag} names “{name}”, which this table does not have. Its headers are: {headers}.",
        "{flag} 指定的“{name}”在表中不存在。现有表头：{headers}。",
    ),
    "unmatched_value": Text(
        "No row has “{value}” under “{header}” (--where). Check the spelling.",
        "没有哪一行的“{header}”是“{value}”（--where）。请检查写法。",
    ),
    "unneeded_constant": Text(
        "The file already gives {key}, so --set would change nothing. Drop it, or ignore the file's column "
        "(--column HEADER=).",
        "文件已给出 {key}，--set 不起作用。请去掉该参数，或忽略文件中的那一列（--column 表头=）。",
    ),
    "joins_no_code": Text(
        "“{name}” joins columns into a code, but “{target}” is not a code. Join them into site or point.",
        "“{name}”是把几列合成一个编号，而“{target}”不是编号。请合成为 site 或 point。",
    ),
    "codes_collide": Text(
        "Different values join into the same code, {code}. Take the hyphen out of one of them.",
        "不同的值合成了同一个编号 {code}。请去掉其中一个值里的连字符。",
    ),
    "not_packed": Text(
        "This code does not have the parts {pattern}. Write it like the others.",
        "此编号不能按 {pattern} 拆分。请与其他编号写法一致。",
    ),
    "blank_year": Text(
        "Other rows have a year or a date, and this one has none. Fill it in, or say that a blank means “as "
        "above”.",
        "其他行填有年份或日期，此行却没有。请补填，或指定空白表示“同上”。",
    ),
    "single_depths": Text(
        "The column holds single depths, not ranges. Say what they are, or write ranges such as 0-10.",
        "此列是单个深度值，不是深度范围。请指明其含义，或写成 0-10 这样的范围。",
    ),
    "looks_like_metres": Text(
        "The depths have no unit and reach only {largest:g}, which looks like metres. Say which unit they are"
        " in.",
        "深度没有单位，最大值只有 {largest:g}，像是以米为单位。请指明单位。",
    ),
    "looks_like_fraction": Text(
        "The column has no unit and reaches only {largest:g}, which looks like a fraction of 1 and not a "
        "percentage. Say which it is.",
        "此列没有单位，最大值只有 {largest:g}，像是 0～1 的比例，而不是百分数。请指明是哪一种。",
    ),
    "apart_by_column": Text(
        "This row and row {row} would both count as {record}, but this column tells them apart: {first} and "
        "{second}. Records affected: {count}. Say what the column means.",
        "此行与第 {row} 行都会算作 {record}，但二者在此列不同：{first}、{second}。"
        "共涉及 {count} 条记录。请指明此列的含义。",
    ),
    "apart_by_heading": Text(
        "This row and row {row} would be counted together, but stand under different headings: “{first}” and "
        "“{second}”. Say what the headings mean.",
        "此行与第 {row} 行会被合在一起计算，但二者所在的标题不同：“{first}”、“{second}”。"
        "请指明这些标题的含义。",
    ),
    "apart_by_worksheet": Text(
        "{record} is on both the worksheets “{first}” and “{second}”. Records affected: {count}. Say what the"
        " worksheets' names mean.",
        "{record} 同时出现在工作表“{first}”和“{second}”中，共涉及 {count} 条记录。请指明工作表名称的含义。",
    ),
    "mixed_means": Text(
        "The means of {count} site(s), such as {sites}, mix points that differ in “{header}”: {values}. "
        "To keep them apart, add that column to the site's code (--column site+{header}=site), or use --where.",
        "有 {count} 块样地（如 {sites}）的平均值混合了“{header}”不同的样点：{values}。"
        "如需分开，请把该列并入样地编号（--column site+{header}=site），或用 --where 筛选。",
    ),
    "mixed_points": Text(
        "This row and row {row} would go into one mean for the site {site}, but one belongs to “{second}” and the "
        "other to “{first}”. Site surveys affected: {count}. Say whether they belong together.",
        "此行与第 {row} 行会计入样地 {site} 的同一个平均值，但二者分属“{second}”和“{first}”。"
        "共涉及 {count} 次样地调查。请指明是否应合并计算。",
    ),
    "roots_added": Text(
        "Each quadrat's roots were added up over their layers, and its last layer gives the depth of sampling.",
        "各样方的根系已按土层相加，取样深度取最深一层的下界。",
    ),
    "root_gap": Text(
        "The roots cannot be added up, because no weighed layer ends at {top:g} cm, where this one begins. Fill "
        "in the layer above (0 if it had no roots), or clear this cell.",
        "根系无法相加：本层从 {top:g} cm 开始，但其上一层没有数值。请补填上一层（没有根系填 0），或清空此格。",
    ),
    "root_totals": Text(
        "The columns give two root masses down to {bottom:g} cm: {first:g} and {second:g}. Correct the total or its layers.",
        "各列得出的 0～{bottom:g} cm 根系质量不一致：{first:g}、{second:g}。请更正合计或各层的数值。",
    ),
    "root_depth_differs": Text(
        "The layers of roots reach {bottom:g} cm, but the depth of sampling is given as {stated:g} cm. Correct one of them.",
        "各层根系到 {bottom:g} cm 为止，但根系取样深度填的是 {stated:g} cm。请更正其中一处。",
    ),
    "species_columns": Text(
        "{count} columns were read as species: {names}. A 0 or a blank means that the species is absent. If one is "
        "no species, set it as not read (--column NAME=).",
        "已将 {count} 列读作物种：{names}。0 或空白表示没有该物种。如其中某列不是物种，请设为不读取（--column 列名=）。",
    ),
    "points_or_parallels": Text(
        "No column names the point, and this row repeats the place of row {row}. Say whether such rows are "
        "different points or parallel samples.",
        "表中没有样点编号，而此行与第 {row} 行的位置相同。请指明这些行是不同的样点，还是平行样。",
    ),
    "relevant_columns": Text(
        "The result may depend on these columns, but they were not read: {headers}. Gravel in them is not "
        "deducted, and their years or treatments are not kept apart. If they matter, say what they mean "
        "(--column HEADER=KEY).",
        "以下各列可能影响结果，但未读取：{headers}。其中的砾石未扣除，年份或处理也未分开计算。如有影响，"
        "请指定其含义（--column 表头=列名）。",
    ),
    "pooled": Text(
        "Points of one site and year come from different worksheets or headings, and count together: {names}. "
        "If these are treatments, add them to the site's code (--column site+@sheet=site, or site+@heading=site).",
        "同一样地、同一年份的样点来自不同的工作表或标题，已合在一起计算：{names}。"
        "如果它们是不同的处理，请并入样地编号（--column site+@sheet=site 或 site+@heading=site）。",
    ),
    "read_as": Text("“{header}” was read as {name}.", "“{header}”已按{name}读取。"),
    "from_worksheet": Text("{name} was taken from the name of each worksheet.", "{name}取自各工作表的名称。"),
    "from_heading": Text(
        "{name} was taken from the title or band above each row.", "{name}取自各行上方的标题行。"
    ),
    "unpacked": Text(
        "The codes under “{header}” were split as {pattern}.", "“{header}”列的编号已按 {pattern} 拆分。"
    ),
    "default_code": Text(
        "No column gives {name}, so it is “{code}” throughout. Another can be stated (--set {key}=CODE).",
        "表中没有{name}，已统一记为“{code}”。也可另行指定（--set {key}=编号）。",
    ),
    "added_to_point": Text(
        "“{header}” tells profiles or quadrats of the same number apart, so it was added to their codes.",
        "编号相同的剖面或样方靠“{header}”区分，已将该列并入其编号。",
    ),
    "with_parent": Text(
        "Each row of “{name}” was read with its parent's row in {parents}.",
        "“{name}”的每一行已连同其在 {parents} 中的主记录一起读取。",
    ),
    "wide": Text(
        "Each line was read as one row for each of: {parts}. A column with no depth or year in its header "
        "applies to all of them.",
        "每一行已按以下各项展开：{parts}。表头未注明深度或年份的列，对各项都适用。",
    ),
    "band_rows": Text(
        "Rows taken for headings between the data ({count}): {rows}.",
        "有 {count} 行被视为数据之间的标题：第 {rows} 行。",
    ),
    "means_read": Text(
        "Of values such as 20.0±1.3a, only the mean was read: {headers}. Their spread enters no interval.",
        "以下各列中形如 20.0±1.3a 的数值只读取了均值：{headers}。其离散程度未计入置信区间。",
    ),
    "year_only": Text("Dates with no day gave only their year.", "没有写明具体日期的，只读取了年份。"),
    "net_mass": Text(
        "“{name}” was worked out as “{gross}” less “{tare}”.", "“{name}”按“{gross}”减去“{tare}”求得。"
    ),
    "filled_down": Text(
        "Blank cells that took the value above them: {count}.", "有 {count} 个空白单元格沿用了上一行的值。"
    ),
    "not_selected": Text(
        "Rows left out by the selection on {headers}: {count}.", "按 {headers} 筛选后，有 {count} 行未读取。"
    ),
    "unit_overridden": Text(
        "“{header}” was read in {unit} as stated, although its header gives another unit.",
        "“{header}”已按指定的单位 {unit} 读取，与表头所写的单位不同。",
    ),
    "negative_depths": Text(
        "The negative depths were read as depths below the surface.", "负的深度值已按地表以下的深度读取。"
    ),
    "from_bottoms": Text(
        "Only bottoms are given, so each layer starts where the one above ends, and the first at 0. Check "
        "that no layer is missing.",
        "表中只有土层下限，已按首层从 0 起、各层首尾相接读取。请确认没有漏记的土层。",
    ),
    "from_thicknesses": Text(
        "Only thicknesses are given, so the layers were stacked from 0 in their order. Check that no layer is"
        " missing.",
        "表中只有土层厚度，已从 0 起按顺序逐层累加。请确认没有漏记的土层。",
    ),
    "litter_rows": Text(
        "Rows of litter above the surface, which is not soil, were not read ({count}): {rows}.",
        "有 {count} 行是地表以上的枯落物层，不属于土壤，未读取：第 {rows} 行。",
    ),
    "rock_rows": Text(
        "Rows of bedrock were read as the end of their profiles ({count}): {rows}.",
        "有 {count} 行是基岩，已作为剖面的终点：第 {rows} 行。",
    ),
    "open_rows": Text(
        "Rows with no bottom or no thickness were not read ({count}): {rows}. Their profiles end above them.",
        "有 {count} 行没有下限或厚度为 0，未读取：第 {rows} 行。所在剖面算到其上一层为止。",
    ),
    "joined_rows": Text(
        "Samples whose carbon, bulk density or gravel were matched from different rows by site, point, year "
        "and depth: {count}.",
        "有 {count} 个样品的有机碳、容重或砾石记在不同的行，已按样地、样点、年份和深度对应。",
    ),
    "cut_layers": Text(
        "Profiles whose quantities were measured on different layers: {count}. Those layers were cut at each "
        "other's boundaries, and each piece keeps its layer's values.",
        "有 {count} 个剖面的各项指标分层不一致，已按彼此的界线细分，细分后沿用原土层的数值。",
    ),
    "could_borrow": Text(
        "Profiles with no bulk density, at sites where it was measured: {count}. They can take their site's "
        "mean for each layer (--borrow-density).",
        "有 {count} 个剖面没有容重，而所在样地测过容重。可采用该样地各土层的平均容重（--borrow-density）。",
    ),
    "borrowed_density": Text(
        "Profiles that took their site's mean bulk density for each layer, and its gravel if they had none "
        "({count}): {names}. Intervals do not include the error of this.",
        "有 {count} 个剖面采用了所在样地各土层的平均容重（未填砾石的同时采用其砾石含量）：{names}。"
        "置信区间未计入由此带来的误差。",
    ),
    # Answers that settle a problem.
    "as_sites": Text("They are different sites or treatments", "它们是不同的样地或处理"),
    "as_points": Text("They are different points of one site", "它们是同一样地的不同样点"),
    "as_pooled": Text("They are points of one site: average them together", "它们是同一样地的样点，合并计算"),
    "as_species": Text(
        "{count} columns, such as {names}, are species, and hold: {name}",
        "{names} 等 {count} 列各是一个物种，数值为{name}",
    ),
    "as_years": Text("They are different years", "它们是不同的年份"),
    "as_parallels": Text("They are parallel samples, to be averaged", "它们是平行样，取平均"),
    "as_numbered_points": Text(
        "They are different points: number them in order", "它们是不同的样点，按顺序编号"
    ),
    "only_rows": Text("Read only the rows where “{header}” is {value}", "只读取“{header}”为 {value} 的行"),
    "as_fractions": Text("The values are fractions: 0.25 is 25%", "数值是比例，0.25 即 25%"),
    "in_unit": Text("The values are in {unit}", "数值的单位是 {unit}"),
    "as_bottoms": Text("They are the layers' bottoms", "它们是各土层的下限"),
    "as_thicknesses": Text("They are the layers' thicknesses", "它们是各土层的厚度"),
    "as_packed": Text("Split the sample code as {pattern}", "按 {pattern} 拆分样品编号"),
    "as_column": Text("“{header}” gives {name}", "“{header}”就是{name}"),
    "from_name": Text("The worksheet's name gives {name}", "工作表名称就是{name}"),
    "from_title": Text("The title gives {name}", "标题就是{name}"),
    "day_first": Text("The day comes before the month", "日在前，月在后"),
    "month_first": Text("The month comes before the day", "月在前，日在后"),
    "decimal_point": Text("The decimal mark is a point", "小数点是“.”"),
    "decimal_comma": Text("The decimal mark is a comma", "小数点是“,”"),
    "as_above": Text("A blank means “as above”", "空白表示“同上”"),
    "usual_ring": Text("Every ring holds 100 cm³", "环刀容积都是 100 cm³"),
    "this_column": Text("Read “{header}”", "读取“{header}”"),
    "not_this_column": Text("Do not read “{header}”", "不读取“{header}”"),
    "all_worksheets": Text("Read all of them", "全部读取"),
    "one_worksheet": Text("Read only “{name}”", "只读取“{name}”"),
    "skip_records": Text("Leave out the whole records that have bad cells", "整条跳过含有问题单元格的记录"),
    "borrow": Text("Use the site's mean bulk density", "采用样地的平均容重"),
}
