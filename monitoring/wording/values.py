"""Impossible and unusual single values."""

from monitoring.text import Text

MESSAGES = {
    "not_finite": Text(
        "This is not a finite number. Enter the measured value.", "不是有限的数值。请填写实测值。"
    ),
    "impossible": Text(
        "{value} is impossible: it must be {limits} {unit}. Check the value and its unit.",
        "{value} 超出合理范围，应为 {limits} {unit}。请核对数值和单位。",
    ),
    "minus_missing": Text("Is the minus sign missing?", "是否漏了负号？"),
    "unusual": Text(
        "{name} {value} {unit} is outside the usual range ({limits}). Check it against the original record.",
        "{name} {value} {unit} 超出常见范围（{limits}），请核对原始记录。",
    ),
    "too_long": Text(
        "The text has {length} characters. Shorten it to {limit}.",
        "文字共 {length} 个字符，请缩短到 {limit} 个以内。",
    ),
    "not_a_choice": Text(
        "“{value}” is not one of: {choices}.", "“{value}”不在可选范围内，请改为：{choices}。"
    ),
    "depth_order": Text(
        "The bottom ({bottom} cm) must lie below the top ({top} cm). Check whether they are exchanged.",
        "下限（{bottom} cm）必须深于上限（{top} cm）。请检查是否填反。",
    ),
}
