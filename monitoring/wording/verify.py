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
    "reports_disagree": Text(
        "{file}, {place}: it has “{found}”, but {other} has “{expected}”.",
        "{file}，{place}：此处为“{found}”，而 {other} 中为“{expected}”。",
    ),
    "untraced": Text(
        "{file}, {place}: {found} is none of the package's results or inputs, and no formula gives it.",
        "{file}，{place}：{found} 不是核查包中的结果或输入数据，也不是由公式算得的。",
    ),
    "untraced_words": Text(
        "{file}, {place}: no result or input gives the {found} in “{expected}”.",
        "{file}，{place}：“{expected}”中的 {found} 在结果和输入数据中找不到出处。",
    ),
    "added_keys": Text(
        "For information: this release computes more than {file} holds ({keys}).",
        "供参考：当前版本比 {file} 多算出一些项目（{keys}）。",
    ),
    "new_warning": Text(
        "For information: this release would warn: {warning}", "供参考：当前版本会给出如下提示：{warning}"
    ),
    "old_warning": Text(
        "For information: this release no longer gives the report's warning {name}.",
        "供参考：当前版本不再给出报告中的提示 {name}。",
    ),
    "later_release": Text(
        "The package says that Grassland {software} made it; this is {running}, which computes otherwise. "
        "Upgrade Grassland and verify again.",
        "核查包自称由 Grassland {software} 生成，当前为 {running}，计算结果有所不同。请升级 Grassland 后重新核查。",
    ),
    "library_broken": Text(
        "A library on this computer is missing or broken ({cause}). That is no fault of the package. Install "
        "Grassland again, then verify again.",
        "本机缺少某个程序库，或程序库已损坏（{cause}）。这不是核查包的问题。请重新安装 Grassland 后再核查。",
    ),
    "library_old": Text(
        "This computer has {name} {installed}, and Grassland needs {needed}. Install that, then verify again.",
        "本机的 {name} 版本为 {installed}，Grassland 要求 {needed}。请安装所需版本后再核查。",
    ),
    "machine_short": Text(
        "This computer lacks memory, disk space or a usable temporary folder ({cause}). That is no fault of the "
        "package. Make room, or use another computer.",
        "本机内存或磁盘空间不足，或临时文件夹不可用（{cause}）。这不是核查包的问题。请腾出空间，或换一台计算机核查。",
    ),
    "stopped": Text(
        "The check stopped with an unexpected error ({cause}). Verify on another computer, with Grassland freshly "
        "installed.",
        "核查因意外错误而中断（{cause}）。请在另一台计算机上全新安装 Grassland 后再核查。",
    ),
    "bad_signature": Text(
        "The signature does not fit the manifest: the package was changed after it was signed.",
        "签名与清单不符：核查包在签名之后被改动过。",
    ),
    "other_key": Text(
        "The package is signed with the key {key}, which is not the issuer's: the issuer did not issue it.",
        "核查包的签名密钥为 {key}，不是签发方的密钥：这不是签发方签发的核查包。",
    ),
    "unsigned": Text(
        "The package is not signed, so the issuer's key does not vouch for it. Releases before 1.2.0 did not sign: "
        "for a report of theirs, ask the issuer for its fingerprint and give that with --fingerprint.",
        "核查包没有签名，无法用签发方的密钥确认。1.2.0 之前的版本不签名：对这类报告，请向签发方索取该报告的指纹，"
        "并用 --fingerprint 核对。",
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
    "pictures_unread": Text(
        "The pictures in {file} could not be read here ({cause}). Upgrade the library pypdf, then verify again.",
        "本机未能读取 {file} 中的图片（{cause}）。请升级 pypdf 程序库后再核查。",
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
