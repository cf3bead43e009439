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
        "This column and “{other}” both give {name}. Delete one, or ignore it (--column HEADER=).",
        "此列与“{other}”都表示{name}。请删除或忽略其中一列（--column 表头=）。",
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
}
