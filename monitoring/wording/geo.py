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
    "likely_fill": Text(
        "“{file}” holds {values}, apart from all its other values, and those pixels were counted. If it "
        "means “no data”, state it as the no-data value (--nodata).",
        "“{file}”中的 {values} 与其他像元值明显分离，这些像元已计入结果。如果它表示无数据，请把它填为无数据值（--nodata）。",
    ),
    "invalid": Text(
        "“{file}” holds values outside the valid range that it declares, such as {values}. Those pixels are "
        "taken as missing.",
        "“{file}”中有像元值超出文件注明的有效范围（如 {values}），这些像元已按缺值处理。",
    ),
    "likely_unscaled": Text(
        "“{file}” reaches {highest:g}, but a vegetation index lies between −1 and 1. State its scale factor "
        "(--scale), which for MODIS is 0.0001.",
        "“{file}”的像元值高达 {highest:g}，而植被指数应在 −1 至 1 之间。请填写比例系数（--scale），MODIS 产品为 0.0001。",
    ),
    "scale_from_tags": Text(
        "As its metadata say, the values of “{file}” were multiplied by {scale:g}, and {offset:g} was added.",
        "已按元数据将“{file}”的像元值乘以 {scale:g}，再加 {offset:g}。",
    ),
    "already_scaled": Text(
        "The metadata of “{file}” give a scale factor of {scale:g}, but its values have decimals already, so it "
        "was not applied. If it should be, state it (--scale).",
        "“{file}”的元数据注明比例系数 {scale:g}，但像元值已是小数，故未再换算。如需换算，请填写比例系数（--scale）。",
    ),
    "scale_divides": Text(
        "The values of “{file}” were divided by its scale factor of {scale:g}, as MODIS vegetation indices "
        "require. For another reading, state the factor to multiply by (--scale).",
        "已按 MODIS 植被指数的约定，将“{file}”的像元值除以比例系数 {scale:g}。如不适用，请填写应乘的比例系数（--scale）。",
    ),
    "scale_may_divide": Text(
        "The values of “{file}” were multiplied by its scale factor of {scale:g}. Some products mean it as a "
        "divisor. If this one does, state the factor to multiply by (--scale).",
        "已将“{file}”的像元值乘以比例系数 {scale:g}。有些产品的这一系数是除数，若是如此，请填写应乘的比例系数（--scale）。",
    ),
    "nodata_not_storable": Text(
        "No pixel of “{file}” can hold {value:g}, since its type is {type}. State the no-data value as it is "
        "stored, before scaling.",
        "“{file}”的像元类型为 {type}，不可能取值 {value:g}。请填写换算之前、文件中实际存储的无数据值。",
    ),
    "bad_scale": Text(
        "The scale factor of “{file}” must be a number other than 0.", "“{file}”的比例系数必须是不为 0 的数。"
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
        "The text in “{file}” is neither UTF-8 nor GB18030. Export the boundaries again in UTF-8.",
        "“{file}”中的文字不是 UTF-8 或 GB18030 编码。请以 UTF-8 重新导出边界。",
    ),
    "bad_json": Text(
        "“{file}” cannot be read from line {line} on. Export it again as GeoJSON, a zipped Shapefile, KML "
        "or GeoPackage.",
        "“{file}”从第 {line} 行起无法读取。请重新导出为 GeoJSON、Shapefile 压缩包、KML 或 GeoPackage。",
    ),
    "not_geojson": Text(
        "“{file}” holds no boundaries. Export them as GeoJSON, a zipped Shapefile, KML or GeoPackage.",
        "“{file}”中没有边界。请将边界导出为 GeoJSON、Shapefile 压缩包、KML 或 GeoPackage。",
    ),
    "shapefile_incomplete": Text(
        "“{file}” is only part of a Shapefile. Put its .shp, .shx, .dbf and .prj files in one ZIP.",
        "“{file}”不是完整的 Shapefile。请把 .shp、.shx、.dbf 和 .prj 文件一起压缩为 ZIP。",
    ),
    "which_layer": Text(
        "Say which layer of “{file}” holds the boundaries (--layer). It has: {layers}.",
        "请指定“{file}”中哪个图层是边界（--layer）。可选的图层：{layers}。",
    ),
    "no_layers": Text(
        "“{file}” has no layers to choose from. Leave the layer empty.", "“{file}”不分图层，请不要指定图层。"
    ),
    "degrees_assumed": Text(
        "“{file}” names no coordinate system. It was read as longitude and latitude in WGS 84 or CGCS2000.",
        "“{file}”没有注明坐标系，已按 WGS 84 或 CGCS2000 经纬度读取。",
    ),
    "crs_refers_elsewhere": Text(
        "The coordinate system of “{file}” may refer to another file or address, which is never opened. "
        "Export it with a standard (EPSG) coordinate system.",
        "“{file}”的坐标系可能引用了其他文件或网址，系统不会打开它们。请以标准（EPSG）坐标系重新导出。",
    ),
    "old_datum": Text(
        "“{file}” uses the {datum} datum, whose local shift is not public. Its boundaries may lie a hundred "
        "metres or more off. For small plots, export it in CGCS2000.",
        "“{file}”使用 {datum} 坐标系，其转换参数未公开，边界位置可能偏差上百米。地块较小时请转为 CGCS2000 后导出。",
    ),
    "shifted": Text(
        "“{file}” is in {system}, which lies some hundreds of metres off. Export it in WGS 84 or CGCS2000.",
        "“{file}”使用 {system} 坐标，与实际位置相差数百米。请以 WGS 84 或 CGCS2000 重新导出。",
    ),
    "line_closed": Text(
        "Feature {feature} of “{file}” is a line that ends where it began. The area inside it is used.",
        "“{file}”的第 {feature} 个要素是首尾相接的线，已按它围成的面读取。",
    ),
    "points_left_out": Text(
        "Points have no area, so {count} in “{file}” were left out.",
        "“{file}”中的 {count} 个点没有面积，未予读取。",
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
