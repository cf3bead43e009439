"""Sites."""

from monitoring.text import Text

MESSAGES = {
    "half_position": Text(
        "A position needs both latitude and longitude. Enter the other, or clear both.",
        "坐标须同时有纬度和经度。请补填，或两项都留空。",
    ),
    "axes_exchanged": Text("Are latitude and longitude exchanged?", "纬度和经度是否填反了？"),
    "twin": Text(
        "This code differs from site {stored} only in case, character width or spaces, so one place could "
        "count as two. If they are the same, change this site's records to {stored} and delete it if you can. "
        "Otherwise give it a clearly different code.",
        "本编号与样地 {stored} 只差大小写、全角半角或空格，同一块样地可能被算成两块。"
        "如果是同一块，请把本样地的记录改到 {stored}，能删除时再删除本样地；否则请换一个明显不同的编号。",
    ),
    "lookalike": Text(
        "Site {stored} exists, and this code differs from it only in case, character width or spaces. "
        "Open that site, or choose a clearly different code.",
        "已有样地 {stored}，与这个编号只差大小写、全角半角或空格。请打开已有的样地，或换一个明显不同的编号。",
    ),
}
