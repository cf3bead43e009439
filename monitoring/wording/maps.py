"""Files that cannot be the base of a map."""

from monitoring.text import Text

MESSAGES = {
    "not_a_base_map": Text(
        "“{file}” is neither a GeoTIFF nor an MBTiles file. Export one of those from your GIS program.",
        "“{file}”既不是 GeoTIFF 也不是 MBTiles 文件。请从 GIS 软件导出其中一种格式。",
    ),
    "not_mbtiles": Text(
        "“{file}” is a database without readable map tiles. Export it again as MBTiles.",
        "“{file}”是数据库文件，但其中没有可读取的地图瓦片。请重新导出为 MBTiles。",
    ),
    "vector_tiles": Text(
        "“{file}” holds vector tiles. Export it as MBTiles of PNG or JPEG pictures.",
        "“{file}”中是矢量瓦片。请导出为 PNG 或 JPEG 图片格式的 MBTiles。",
    ),
}
