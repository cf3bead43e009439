"""Rasters and boundaries."""

from monitoring.text import Text

MESSAGES = {
    "not_geotiff": Text(
        "“{file}” is not a GeoTIFF. Export it from your GIS as GeoTIFF (.tif); no other format is read.",
        "“{file}”不是 GeoTIFF。请在 GIS 软件中导出为 GeoTIFF（.tif），系统不读取其他格式。",
    ),
    "damaged": Text(
        "“{file}” is damaged or incomplete. Export or copy it again.",
        "“{file}”已损坏或不完整。请重新导出或复制。",
    ),
    "refers_elsewhere": Text(
        "“{file}” refers to another file or address, which is never opened. Export a plain GeoTIFF "
        "with a standard (EPSG) coordinate system and no external overviews.",
        "“{file}”引用了其他文件或网址，系统不会打开它们。请重新导出为使用标准（EPSG）坐标系、"
        "不带外部金字塔的 GeoTIFF。",
    ),
    "no_crs": Text(
        "“{file}” holds no usable coordinate system or position. Files beside it (.tfw, .prj, "
        ".aux.xml) are not read: export it again with the coordinate system inside.",
        "“{file}”内没有可用的坐标系或位置信息。系统不读取 .tfw、.prj、.aux.xml 等附属文件，"
        "请重新导出并写入坐标系。",
    ),
    "too_large": Text(
        "“{file}” has more than 2,500 million pixels. Clip it to the region or use larger pixels.",
        "“{file}”超过 25 亿个像元。请裁剪到核算区域，或降低分辨率。",
    ),
    "complex": Text(
        "“{file}” holds complex numbers. Export the amplitude or another real quantity.",
        "“{file}”的像元值是复数。请导出为振幅等实数。",
    ),
    "not_tiled": Text(
        "“{file}” is stored in blocks too large to read piece by piece. Export it with tiling (TILED=YES).",
        "“{file}”的数据块过大，无法分块读取。请以分块方式（TILED=YES）重新导出。",
    ),
    "which_band": Text(
        "“{file}” has {bands} bands. Say which to use.", "“{file}”有 {bands} 个波段，请指定使用哪一个。"
    ),
    "no_band": Text(
        "“{file}” has no such band. Choose from 1 to {bands}.",
        "“{file}”没有该波段。请在 1 至 {bands} 之间选择。",
    ),
    "off_the_earth": Text(
        "Part of “{file}” lies outside what its coordinate system covers, so its area is unknown. "
        "Check the coordinate system, or clip the raster to the region.",
        "“{file}”有一部分超出其坐标系的范围，无法计算面积。请核对坐标系，或将栅格裁剪到核算区域。",
    ),
    "undeclared_fill": Text(
        "“{file}” holds {values} without declaring it as no data. Those pixels are taken as missing.",
        "“{file}”中有未声明为无数据值的 {values}，这些像元已按缺值处理。",
    ),
    "not_a_type_map": Text(
        "“{file}” is not a map of classes: its values must be whole numbers, one for each grassland "
        "type. Check whether it is a predictor.",
        "“{file}”不是分类图：像元值应为整数，每个值代表一类草地。请检查是否误选了预测因子。",
    ),
    "boundary_too_large": Text(
        "“{file}” is larger than {limit} MB. Simplify the boundaries in your GIS.",
        "“{file}”大于 {limit} MB。请在 GIS 软件中简化边界。",
    ),
    "not_unicode": Text(
        "“{file}” is not UTF-8 and was read as Chinese (GB18030). If the names look wrong, export it "
        "as UTF-8.",
        "“{file}”不是 UTF-8 编码，已按 GB18030 读取。如名称出现乱码，请以 UTF-8 重新导出。",
    ),
    "unreadable_text": Text(
        "“{file}” is not UTF-8 or GB18030 text. Export it as GeoJSON in UTF-8; shapefiles are not read.",
        "“{file}”不是 UTF-8 或 GB18030 文本。请导出为 UTF-8 编码的 GeoJSON，系统不读取 Shapefile。",
    ),
    "bad_json": Text(
        "“{file}” is not valid GeoJSON at line {line}. Export it again as GeoJSON; shapefiles and KML "
        "are not read.",
        "“{file}”第 {line} 行不是有效的 GeoJSON。请重新导出为 GeoJSON，系统不读取 Shapefile 和 KML。",
    ),
    "not_geojson": Text(
        "“{file}” holds no GeoJSON features. Export the boundaries as GeoJSON; shapefiles and KML are "
        "not read.",
        "“{file}”中没有 GeoJSON 要素。请将边界导出为 GeoJSON，系统不读取 Shapefile 和 KML。",
    ),
    "not_degrees": Text(
        "The coordinates in “{file}” are not longitude and latitude, in that order. Export it in WGS "
        "84 or CGCS2000 (EPSG:4326 or 4490).",
        "“{file}”的坐标不是“经度、纬度”。请以 WGS 84 或 CGCS2000（EPSG:4326 或 4490）重新导出。",
    ),
    "not_polygon": Text(
        "Feature {feature} of “{file}” is not a polygon with an area. Remove it, or convert lines to "
        "polygons.",
        "“{file}”的第 {feature} 个要素不是有面积的多边形。请删除它，或将线转为面。",
    ),
    "no_name": Text(
        "Feature {feature} of “{file}” has no name in “{field}”. Its fields are: {fields}.",
        "“{file}”的第 {feature} 个要素在字段“{field}”中没有名称。可用的字段：{fields}。",
    ),
    "repaired": Text(
        "The outline of feature {feature} in “{file}” crosses or touches itself, and was repaired.",
        "“{file}”第 {feature} 个要素的边界自相交，已自动修复。",
    ),
    "joined": Text("Features of the same name were joined: {names}.", "同名要素已合并：{names}。"),
    "zone_empty": Text(
        "No pixel with a value has its centre in “{zone}”. Check that the raster covers it.",
        "“{zone}”内没有有效像元。请检查栅格是否覆盖该区域。",
    ),
    "zone_beyond": Text(
        "{percent:.1f}% of “{zone}” lies outside the raster and is not counted.",
        "“{zone}”有 {percent:.1f}% 在栅格范围之外，未计入。",
    ),
}
