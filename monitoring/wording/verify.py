"""What checking a verification package can find."""

from monitoring.text import Text

MESSAGES = {
    "damaged": Text(
        "This is not a readable ZIP file. Download the package again.",
        "这不是可读取的 ZIP 文件。请重新下载核查包。",
    ),
    "not_a_package": Text(
        "This ZIP has no verification manifest at its top level. Use the package as it was downloaded.",
        "此 ZIP 的顶层没有核查清单。请使用下载后未经改动的核查包。",
    ),
    "other_format": Text(
        "The package has format version {version}, which this release cannot read. Upgrade Grassland.",
        "核查包的格式版本为 {version}，当前软件无法读取。请升级 Grassland。",
    ),
    "too_large": Text(
        "The ZIP has too many files or would unpack to over {limit_mb} MB, so it was not opened.",
        "ZIP 内文件过多，或解压后超过 {limit_mb} MB，因此未予打开。",
    ),
    "unsafe_name": Text(
        "The entry {file} is repeated, is a link, or points outside the package. Do not unpack this file.",
        "条目 {file} 重复、是链接或指向核查包之外。请勿解压此文件。",
    ),
    "missing": Text("{file} is missing from the package.", "核查包中缺少 {file}。"),
    "unlisted": Text("{file} is not in the manifest: it was added.", "{file} 不在清单中，是后来加入的。"),
    "altered": Text(
        "{file} does not have the hash in the manifest: it was changed.",
        "{file} 的哈希值与清单不符，文件已被改动。",
    ),
    "malformed": Text(
        "{file} cannot be read: it is damaged or was changed.", "{file} 无法读取：文件已损坏或被改动。"
    ),
    "bad_table": Text(
        "{file}, line {line}: a cell or column is not what report.json describes.",
        "{file} 第 {line} 行：单元格或列与 report.json 的描述不符。",
    ),
    "unknown_kind": Text(
        "This release has no calculation “{kind}”. Upgrade Grassland.",
        "当前软件没有“{kind}”这种计算。请升级 Grassland。",
    ),
    "cannot_compute": Text("The inputs give no result: {why}", "输入数据无法得出结果：{why}"),
    "not_computed": Text(
        "{file} does not follow from the inputs: it was added.", "{file} 不是由输入数据生成的，是后来加入的。"
    ),
    "result_differs": Text(
        "{file}, {place}: the package has {found}, but its inputs give {expected}.",
        "{file}，{place}：核查包中为 {found}，由输入数据算得 {expected}。",
    ),
    "borrowed_differs": Text(
        "{file}{place}: {found} was used, but the measurements in sources/ give {expected}.",
        "{file}{place}：采用的值为 {found}，由 sources/ 中的测量值算得 {expected}。",
    ),
    "unfounded": Text(
        "{file}{place}: {found} was used, but the row names neither a source nor an earlier result.",
        "{file}{place}：采用的值为 {found}，但该行既未注明来源，也未指向任何结果。",
    ),
    "report_differs": Text(
        "{file}, {place}: the report has “{found}”, but the package's data give “{expected}”.",
        "{file}，{place}：报告中为“{found}”，按核查包的数据应为“{expected}”。",
    ),
    "more": Text("{file} has further differences.", "{file} 还有其他差异。"),
    "digest_differs": Text(
        "The data digest printed in the reports is not this package's: an input, setting, result, original "
        "file or the history was changed after they were made.",
        "报告上印的数据摘要与本核查包不符：报告生成之后，输入数据、设置、结果、原始文件或历史记录被改动过。",
    ),
    "reported_missing": Text(
        "{file} was in the package when the reports were made, and is not now.",
        "生成报告时核查包中有 {file}，现已缺失。",
    ),
    "reported_unlisted": Text(
        "{file} was added after the reports were made.", "{file} 是报告生成之后加入的。"
    ),
    "reported_altered": Text(
        "{file} was changed after the reports were made.", "{file} 在报告生成之后被改动过。"
    ),
    "looks_differ": Text(
        "{file} has the right words and numbers, but a picture or something else in it was changed.",
        "{file} 的文字和数字无误，但其中的图片或其他内容已被改动。",
    ),
    "pictures_unchecked": Text(
        "{file} was made with other libraries, so only its words and numbers were compared. The fingerprint "
        "covers the rest.",
        "{file} 由不同版本的程序库生成，因此只比对了文字和数字，其余内容由指纹保证。",
    ),
    "other_release": Text(
        "The package says that it was made by Grassland {software}; this is {running}. The differences may come "
        "from that, or from tampering. Verify with the versions in report.json, and compare the fingerprint.",
        "核查包自称由 Grassland {software} 生成，当前为 {running}。差异可能由版本不同造成，也可能是文件被改动。"
        "请用 report.json 所列版本再次核查，并核对指纹。",
    ),
    "other_fonts": Text(
        "The PDF was made with other fonts or another Typst, which may break its pages elsewhere. Judge these "
        "differences, or verify with the versions in report.json.",
        "PDF 是用不同的字体或 Typst 版本生成的，分页可能不同。请判断下列差异，或用 report.json 所列版本再次核查。",
    ),
    "fingerprint_differs": Text(
        "The fingerprint is not the one given: this is not the package that was issued.",
        "指纹与给定的指纹不符：这不是签发时的核查包。",
    ),
    "issued_missing": Text(
        "{file} was in the package as issued, and is not in this one.",
        "签发时的核查包中有 {file}，此包中没有。",
    ),
    "issued_unlisted": Text("{file} was not in the package as issued.", "签发时的核查包中没有 {file}。"),
    "issued_altered": Text("{file} is not the file that was issued.", "{file} 与签发时的文件不同。"),
}
