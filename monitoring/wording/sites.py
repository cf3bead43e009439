"""Sites."""

from monitoring.text import Text

MESSAGES = {
    "half_position": Text(
        "A position needs both latitude and longitude. Enter the other, or clear both.",
        "坐标须同时有纬度和经度。请补填，或两项都留空。",
    ),
}
