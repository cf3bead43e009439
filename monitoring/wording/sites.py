"""Sites."""

from monitoring.text import Text

MESSAGES = {
    "half_position": Text(
        "A position needs both latitude and longitude. Enter the other, or clear both.",
        "坐标须同时有纬度和经度。请补填，或两项都留空。",
    ),
    "axes_exchanged": Text("Are latitude and longitude exchanged?", "纬度和经度是否填反了？"),
    "lookalike": Text(
        "Site {stored} exists, and this code differs from it only in case, character width or spaces. "
        "Open that site, or choose a clearly different code.",
        "已有样地 {stored}，与这个编号只差大小写、全角半角或空格。请打开已有的样地，或换一个明显不同的编号。",
    ),
}
